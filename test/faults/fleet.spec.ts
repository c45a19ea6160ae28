import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { holdShards } from '../support/hold-shards.ts';
import { estimator, qasm, sampler, sweepJob, THREE } from '../support/jobs.ts';
import { hasRedis, sql, startPostgres, startRedis, type Server } from '../support/servers.ts';
import { isAlive, PATIENTLY, Yard, type Command } from '../support/shotyard.ts';

const SAMPLED_ESTIMATE = estimator(
  {
    circuit: qasm('input float t; qubit[2] q; ry(t) q[0]; cx q[0], q[1]; rx(0.4) q[1];'),
    observables: [[{ ZI: 1, XY: 0.3 }], ['IZ']],
    parameters: { t: [0.3, 0.9, 2] },
    precision: 0.01,
  },
  { seed: 3 },
);

for (const queue of ['Postgres', 'Redis']) {
  describe.skipIf(queue === 'Redis' && !hasRedis())(`a fleet with its queue on ${queue}`, () => {
    let postgres: Server;
    let redis: Server | undefined;
    let yard: Yard;
    let api: Api;
    let gateway: Command;
    let expected: Buffer[];
    const worker = () => yard.worker('--workers', '1');

    async function files(id: string) {
      await api.ended(id);
      return [await api.bytes(id), await api.bytes(id, 'npz')];
    }

    async function wipeQueue() {
      if (!redis) return sql(postgres.url, 'TRUNCATE bullmq.job CASCADE');
      const client = new Redis(redis.url);
      await client.flushall();
      client.disconnect();
    }

    const workersAtWork = async () =>
      (await sql(postgres.url, 'SELECT 1 FROM due_steps WHERE worker IS NOT NULL GROUP BY worker'))
        .length;

    beforeAll(async () => {
      postgres = await startPostgres();
      redis = queue === 'Redis' ? await startRedis() : undefined;
      yard = new Yard({ DATABASE_URL: postgres.url, REDIS_URL: redis?.url });
      [api, gateway] = await yard.listen('gateway');
    });

    afterAll(async () => {
      await yard?.close();
      await Promise.all([postgres?.stop(), redis?.stop()]);
    });

    it('keeps an accepted job through a killed gateway and a wiped queue', async () => {
      const { id } = await api.submit(sampler(THREE));
      await gateway.stop('SIGKILL');
      await wipeQueue();
      [api, gateway] = await yard.listen('gateway');
      expect((await api.job(id)).status).toBe('queued');
      expect((await api.json('GET', '/v1/backends/statevector')).state).toBe('offline');
      const only = await worker();
      expect(JSON.parse(String((await files(id))[0])).pubs[0].counts).toEqual([{ '011': 1024 }]);
      expect((await only.stop()).status).toBe(0);
    });

    it('gives the same bytes from one worker and from three', async () => {
      const runBoth = async () => {
        const sweep = await api.submit(sweepJob(55));
        const estimate = await api.submit(SAMPLED_ESTIMATE);
        const all = [...(await files(sweep.id)), ...(await files(estimate.id))];
        expect((await api.job(sweep.id)).progress.total).toBeGreaterThan(3);
        return all;
      };
      const first = await worker();
      expected = await runBoth();
      const others = await Promise.all([worker(), yard.worker('--workers', '2')]);
      expect(await runBoth()).toEqual(expected);
      await Promise.all([first, ...others].map((each) => each.stop()));
    });

    it('counts each shard once when workers die, freeze and come back', async () => {
      const [dying, freezing] = await Promise.all([worker(), worker()]);
      const orphans = dying.children('compute.js');
      await holdShards(postgres.url, 3);
      const { id } = await api.submit(sweepJob(55));
      await api.until(id, (job) => job.progress.done >= 1);
      await expect.poll(workersAtWork, { ...PATIENTLY, interval: 5 }).toBe(2);
      dying.child.kill('SIGKILL');
      freezing.child.kill('SIGSTOP');
      await holdShards(postgres.url, 0);
      const rescuer = await worker();
      expect(await files(id)).toEqual(expected.slice(0, 2));
      const job = await api.job(id);
      expect(job.progress.done).toBe(job.progress.total);
      expect(orphans).toHaveLength(1);
      await expect.poll(() => orphans.filter(isAlive), PATIENTLY).toEqual([]);

      // The frozen worker wakes with a finished shard in hand, and must change nothing.
      await rescuer.stop();
      freezing.child.kill('SIGCONT');
      await api.run(sampler(THREE));
      expect(await api.job(id)).toEqual(job);
      expect(await files(id)).toEqual(expected.slice(0, 2));
      expect(await sql(postgres.url, 'SELECT 1 FROM partials')).toEqual([]);
    });

    it('finishes a running job after the queue is wiped and all connections are cut', async () => {
      await worker();
      await holdShards(postgres.url, 1);
      const { id } = await api.submit(sweepJob(55));
      await api.until(id, (job) => job.progress.done >= 1);
      await wipeQueue();
      await sql(
        postgres.url,
        `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
         WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`,
      );
      await holdShards(postgres.url, 0);
      await expect.poll(() => api.job(id), PATIENTLY).toMatchObject({ status: 'completed' });
      expect(await files(id)).toEqual(expected.slice(0, 2));
    });
  });
}
