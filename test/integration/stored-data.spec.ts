import { readdirSync, readFileSync } from 'node:fs';
import { packagePath, type Job } from '@shotyard/contracts';
import { findProgram, parseJobDocument, PROGRAMS } from '@shotyard/programs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Api } from '../support/api.ts';
import { hashOfDownload, type DumpAnswers } from '../support/dump.ts';
import { sql } from '../support/servers.ts';
import { Yard } from '../support/shotyard.ts';

const dumps = readdirSync(packagePath('test/fixtures'))
  .filter((file) => file.endsWith('.backup'))
  .map((name) => {
    const file = packagePath('test/fixtures', name);
    const answers: DumpAnswers = JSON.parse(readFileSync(file.replace(/backup$/, 'json'), 'utf8'));
    const jobs = Object.entries(answers.resources)
      .filter(([path]) => /^\/v1\/jobs\/[^/]+$/.test(path))
      .map(([, job]) => job as Job);
    return { name, file, answers, jobs };
  });

it('has a completed job of every program in some dump; `npm run dump` writes a further one', () => {
  const kept = dumps.flatMap(({ jobs }) => jobs).filter(({ status }) => status === 'completed');
  const lacking = PROGRAMS.filter(({ name }) => !kept.some(({ program }) => program === name));
  expect(lacking.map(({ name }) => name)).toEqual([]);
});

describe.each(dumps)('$name, after all migrations', ({ file, answers, jobs }) => {
  const yard = new Yard();
  let api: Api;
  beforeAll(async () => {
    expect(await yard.run('restore', file)).toMatchObject({ status: 0, stderr: '' });
    api = new Api((await yard.listen('gateway'))[0].url, answers.key);
  });
  afterAll(() => yard.close());

  it('lists and describes all that it had', async () => {
    const { items } = await api.json<{ items: Job[] }>('GET', '/v1/jobs');
    expect(items.map(({ id }) => id)).toEqual(jobs.map(({ id }) => id));
    for (const [path, resource] of Object.entries(answers.resources)) {
      expect(await api.json('GET', path), path).toMatchObject(resource);
    }
  });

  it('serves every file byte for byte', async () => {
    const hashes = Object.keys(answers.files).map(async (path) => [
      path,
      await hashOfDownload(api, path),
    ]);
    expect(Object.fromEntries(await Promise.all(hashes))).toEqual(answers.files);
  });

  it("has documents and results that fit today's schemas", async () => {
    const rows = await sql<{ id: string; document: string }>(
      yard.databaseUrl,
      'SELECT id, document FROM jobs WHERE campaign_id IS NULL',
    );
    expect(rows.length).toBeGreaterThan(0);
    for (const { id, document } of rows) {
      const { result } = findProgram(parseJobDocument(JSON.parse(document)).program)!;
      expect(
        result.safeParse(await api.json('GET', `/v1/jobs/${id}/result`)).error,
      ).toBeUndefined();
    }
  });
});
