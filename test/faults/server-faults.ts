import { Redis } from 'ioredis';
import { expect } from 'vitest';
import { sampler, THREE } from '../support/jobs.ts';
import { sql, startRedis } from '../support/servers.ts';
import type { Fault } from './fault.ts';
import { AT_LENGTH, type Fleet } from './fleet.ts';

const hits = 'steps in hand';

async function allReady({ gateways }: Fleet): Promise<void> {
  for (const { api } of gateways) {
    await expect.poll(async () => (await api.send('GET', '/readyz')).status, AT_LENGTH).toBe(200);
  }
}

/** Polling would hide it if a process never heard announcements again. */
async function allListening(fleet: Fleet, since: string): Promise<void> {
  const listeners = `pg_stat_activity WHERE query = 'LISTEN shotyard_jobs' AND backend_start > '${since}'`;
  await expect
    .poll(() => fleet.count(listeners), { ...AT_LENGTH, interval: 250 })
    .toBeGreaterThanOrEqual(fleet.gateways.length + fleet.workers.length);
}

async function withRedis<T>(fleet: Fleet, work: (client: Redis) => Promise<T>): Promise<T> {
  const client = new Redis(fleet.redis!.url);
  return work(client).finally(() => client.disconnect());
}

/** Polling would also hide it if no worker were ever called through Redis again. */
async function callsAreTaken(fleet: Fleet): Promise<void> {
  await allReady(fleet);
  await withRedis(fleet, async (client) => {
    const made = async (): Promise<number> => {
      const [counter] = await client.keys('bull:*:id');
      return counter ? Number(await client.get(counter)) : 0;
    };
    const before = await made();
    await fleet.gateways[0].api.run(sampler(THREE));
    await expect.poll(made, AT_LENGTH).toBeGreaterThan(before);
    await expect.poll(() => client.keys('bull:*:wait'), AT_LENGTH).toEqual([]);
  });
}

export const postgresRestart: Fault = {
  name: 'Postgres crashed and restarted',
  hits,
  async strike(fleet, wave) {
    const since = new Date().toISOString();
    const steps = await fleet.midStep(() => fleet.crashPostgres());
    if (steps === 0) return 0;
    const submitted = wave.submitUpTo(1);
    for (const { api } of fleet.gateways) {
      const refusal = await api.send('POST', '/v1/jobs', sampler(THREE));
      expect([refusal.status, refusal.headers.get('retry-after')]).toEqual([503, '1']);
      expect((await api.send('GET', '/readyz')).status).toBe(503);
    }
    await fleet.startPostgres();
    await Promise.all([submitted, allReady(fleet), allListening(fleet, since)]);
    return steps;
  },
};

export const silentPostgres: Fault = {
  name: 'Every connection to Postgres goes silent',
  hits,
  async strike(fleet, wave) {
    const since = new Date().toISOString();
    const steps = await fleet.midStep(() => expect(fleet.toPostgres.silence()).toBeGreaterThan(0));
    if (steps === 0) return 0;
    await Promise.all([wave.submitUpTo(1), allListening(fleet, since)]);
    await allReady(fleet);
    return steps;
  },
};

export const wipedQueue: Fault = {
  name: "The queue's table emptied",
  hits,
  strike: (fleet) =>
    // Rows that a stopped worker has locked are left, since it could not let go of them.
    fleet.midStep(() =>
      sql(
        fleet.postgres.url,
        'DELETE FROM bullmq.job WHERE ctid IN (SELECT ctid FROM bullmq.job FOR UPDATE SKIP LOCKED)',
      ),
    ),
};

function redisFault(name: string, harm: (fleet: Fleet) => unknown, mend?: typeof harm): Fault {
  return {
    name,
    hits,
    async strike(fleet, wave) {
      const steps = await fleet.midStep(() => harm(fleet));
      if (steps === 0) return 0;
      await wave.submitUpTo(1);
      await mend?.(fleet);
      await callsAreTaken(fleet);
      return steps;
    },
  };
}

export const redisFlush = redisFault('Redis flushed', (fleet) =>
  withRedis(fleet, (client) => client.flushall()),
);

export const redisRestart = redisFault(
  'Redis stopped, and restarted empty',
  (fleet) => fleet.redis!.stop(),
  async (fleet) => (fleet.redis = await startRedis()),
);

export const silentRedis = redisFault('Every connection to Redis goes silent', (fleet) =>
  expect(fleet.toRedis!.silence()).toBeGreaterThan(0),
);
