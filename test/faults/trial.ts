import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Fault } from './fault.ts';
import { Fleet, type QueueBackend } from './fleet.ts';
import { CAMPAIGN, FEWEST_JOBS, mixedLoad } from './mixed-load.ts';
import { frozenWorker, killedGateway, killedWorkers } from './process-faults.ts';
import { cancellation, twoGateways } from './races.ts';
import * as servers from './server-faults.ts';
import { Wave } from './wave.ts';

const MOST_TRIES = 5;

const COMMON = [
  twoGateways,
  cancellation,
  killedGateway,
  killedWorkers,
  frozenWorker,
  servers.postgresRestart,
];

/** Silence comes last, since it leaves connections behind that Postgres takes for live ones. */
const FAULTS: Record<QueueBackend, Fault[]> = {
  Postgres: [...COMMON, servers.wipedQueue, servers.silentPostgres],
  Redis: [
    ...COMMON,
    servers.redisFlush,
    servers.redisRestart,
    servers.silentRedis,
    servers.silentPostgres,
  ],
};

const COLUMNS = ['Accepted', 'Identical', 'Cancelled', 'Answers of 503', 'Unanswered'];

/** One fleet meets each fault in turn, under a wave of the load each. See docs/faults.md. */
export function tryFaults(queue: QueueBackend): void {
  const faults = FAULTS[queue];
  const jobs = Number(process.env.FAULT_JOBS ?? 1);
  const documents = mixedLoad(Math.max(FEWEST_JOBS, Math.ceil(jobs / faults.length)));
  const total = documents.length + CAMPAIGN.variations.length;
  const fleet = new Fleet();
  const table = [['Fault', 'Hit', ...COLUMNS]];
  let undisturbed: string[];

  async function judge(wave: Wave): Promise<void> {
    await wave.submitUpTo(1);
    await wave.ended();
    expect(await wave.outcomes()).toEqual(
      undisturbed.map((hash, place) => (wave.cancelled.has(place) ? 'cancelled' : hash)),
    );
    expect(await fleet.count(wave.rows)).toBe(total);
    const unfinished = `SELECT id FROM ${wave.rows} AND status <> 'completed'`;
    expect(await fleet.count(`results WHERE job_id IN (${unfinished})`)).toBe(0);
    expect(await fleet.count(`partials JOIN jobs ON id = job_id AND status = 'completed'`)).toBe(0);
    expect(await fleet.count('due_steps')).toBe(0);
    expect(fleet.loggedErrors).toEqual([]);
  }

  beforeAll(async () => {
    await fleet.start(queue);
    const calm = await Wave.open(fleet, documents);
    await calm.submitCampaign();
    await calm.submitUpTo(1);
    await calm.ended();
    undisturbed = await calm.outcomes();
    for (const outcome of undisturbed) expect(outcome).toMatch(/^[\da-f]{64}$/);
    expect(new Set(undisturbed).size).toBe(total);
    for (const kind of ['stage = 0', 'stage = 1 AND shards_total > 1', 'stage > 1']) {
      expect(await fleet.count(`${calm.rows} AND ${kind}`), kind).toBeGreaterThan(0);
    }
  }, 600_000);

  afterAll(async () => {
    await fleet.close();
    const rows = table.toSpliced(1, 0, Array<string>(table[0].length).fill('---'));
    console.log(`Queue on ${queue}\n\n${rows.map((row) => `| ${row.join(' | ')} |`).join('\n')}`);
  });

  it.for(faults)('$name', async (fault) => {
    const waves: Wave[] = [];
    let hits = 0;
    while (hits === 0 && waves.length < MOST_TRIES) {
      const wave = await Wave.open(fleet, documents);
      waves.push(wave);
      await wave.submitUpTo(0.5);
      await wave.submitCampaign();
      hits = await fault.strike(fleet, wave);
      await judge(wave);
    }
    expect(hits).toBeGreaterThan(0);
    const counts: ((wave: Wave) => number)[] = [
      ({ ids }) => ids.length,
      ({ ids, cancelled }) => ids.length - cancelled.size,
      ({ cancelled }) => cancelled.size,
      ({ unavailable }) => unavailable,
      ({ unanswered }) => unanswered,
    ];
    const totals = counts.map((count) => waves.reduce((sum, wave) => sum + count(wave), 0));
    table.push([fault.name, `${fault.hits}: ${hits}`, ...totals.map(String)]);
  });
}
