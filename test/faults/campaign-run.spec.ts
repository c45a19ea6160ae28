import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '@shotyard/contracts';
import { afterAll, expect, it } from 'vitest';
import { ADMIN_KEY } from '../support/api.ts';
import { blocked, holding } from './fault.ts';
import { AT_LENGTH, Fleet } from './fleet.ts';
import { SilentProxy } from './silent-proxy.ts';

const fleet = new Fleet();
/** Keeps one address for gateways that come and go. */
let front: SilentProxy | undefined;
afterAll(async () => {
  await fleet.close();
  front?.close();
});

/** Returns once the command has found the gateway gone. */
async function killGateway(): Promise<void> {
  const before = front!.refused;
  await fleet.gateways[0].command.stop('SIGKILL');
  await expect.poll(() => front!.refused, AT_LENGTH).toBeGreaterThan(before);
}

it('`shotyard campaign run` outlasts a gateway killed while it submits, and while it waits', async () => {
  await fleet.startServers('Postgres');
  await fleet.startGateway(0);
  front = await SilentProxy.start(() => fleet.gateways[0].api.url);
  const output = join(fleet.yard.folder, 'scan.jsonl');
  const words = [
    'campaign',
    'run',
    packagePath('examples/campaigns/noise-scan.yaml'),
    '-o',
    output,
  ];

  const run = await holding(fleet, 'LOCK campaign_points IN SHARE MODE', async () => {
    const run = fleet.yard.start(words, { SHOTYARD_URL: front!.url, SHOTYARD_KEY: ADMIN_KEY });
    await blocked(fleet, 'INSERT INTO campaign_points');
    const gaveUp = run.ended.then(({ stderr }) => expect.unreachable(stderr));
    await Promise.race([killGateway(), gaveUp]);
    return run;
  });
  expect(await fleet.count('jobs')).toBe(0);
  await fleet.startGateway(0);
  await expect.poll(() => run.stderr, AT_LENGTH).toContain('This run added 15.');

  await killGateway();
  await Promise.all([fleet.startGateway(0), fleet.startWorker(0)]);
  expect(await run.ended).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('is completed: 15 completed.'),
  });
  expect(await fleet.count('jobs')).toBe(15);
  const rows = readFileSync(output, 'utf8').trimEnd().split('\n');
  expect(rows).toHaveLength(30);
  for (const row of rows.map((line) => JSON.parse(line))) {
    const ideal = [Math.cos, Math.sin][row.index](row['input.pubs[0].parameters.theta']);
    expect(row.ev).toBeCloseTo((1 - row['noise.gates[0].channel.p']) * ideal, 12);
  }
});
