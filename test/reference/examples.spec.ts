import { execFile } from 'node:child_process';
import { globSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { Yard } from '../support/shotyard.ts';

const execute = promisify(execFile);
const yard = new Yard({
  SHOTYARD_PLUGINS: resolve('examples/classical-logic/index.js'),
  SHOTYARD_SYNTHESIS: resolve('examples/line-toffoli/index.js'),
  // The lab's driver is Python, and needs NumPy.
  PATH: `${resolve('.venv/bin')}:${process.env.PATH}`,
});
let api: Api;
beforeAll(async () => void ([api] = await yard.listen('serve')));
afterAll(() => yard.close());

async function shotyard(...words: string[]): Promise<string> {
  const { status, stdout, stderr } = await yard.run(...words);
  expect(status, stderr).toBe(0);
  return stdout;
}

async function expectCosines(program: string, file: string, more = {}): Promise<void> {
  const env = { PATH: process.env.PATH, SHOTYARD_URL: api.url, SHOTYARD_KEY: api.key, ...more };
  const values = JSON.parse((await execute(program, [file], { env })).stdout);
  expect(values).toEqual([0, 0.5, 1].map((theta) => expect.closeTo(Math.cos(theta), 12)));
}

/** By the pattern of the files that they run. */
const WAYS: Record<string, (file: string) => Promise<void>> = {
  '*.{json,yaml,qasm}': async (file) => {
    expect(await shotyard('run', file)).toMatch(/█|\d\.\d{4}|count +corrected|question +type/);
  },
  'campaigns/*': async (file) => {
    const table = join(yard.folder, 'table.csv');
    await shotyard('campaign', 'run', file, '-o', table);
    expect(readFileSync(table, 'utf8')).toMatch(/^job,status,.*\n(.*,completed,.*\n)+$/);
  },
  'lab/*.yaml': async (file) => {
    expect(await shotyard('agent', 'check', file)).toMatch(/pass/i);
  },
  'classical-logic/*.qasm': async (file) => {
    expect(await shotyard('run', file, '--backend', 'classical-logic')).toMatch(/^10{36}1000 /m);
  },
  'line-toffoli/*.yaml': async (file) => {
    expect(await shotyard('run', file)).toContain('twoQubitGates');
  },
  'clients/*.js': (file) => expectCosines(process.execPath, file),
  'clients/*.py': async (file) => {
    const generate =
      'generate --path docs/openapi.json --config examples/clients/generator.yaml --meta none --fail-on-warning --output-path';
    const words = [...generate.split(' '), join(yard.folder, 'shotyard_client')];
    await execute('.venv/bin/openapi-python-client', words, {
      env: { PATH: yard.environment.PATH },
    });
    await expectCosines('.venv/bin/python', file, { PYTHONPATH: yard.folder });
  },
};

const runs = Object.entries(WAYS).flatMap(([pattern, run]) =>
  globSync(`examples/${pattern}`).map((file) => [file, run] as const),
);

it.each(runs)('runs %s', (file, run) => run(file));

it('leaves out only the plugins, and files that those examples name', () => {
  const files = globSync('examples/**/*').filter((path) => statSync(path).isFile());
  const texts = runs.map(([file]) => readFileSync(file, 'utf8')).join();
  const left = files.filter(
    (path) => !runs.some(([file]) => file === path) && !texts.includes(path.split('/').at(-1)!),
  );
  expect(left.filter((path) => !/\/(index\.js|package\.json)$|__pycache__/.test(path))).toEqual([]);
});
