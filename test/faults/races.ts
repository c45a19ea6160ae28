import { expect } from 'vitest';
import { sql } from '../support/servers.ts';
import { blocked, holding, type Fault } from './fault.ts';
import type { Fleet } from './fleet.ts';
import type { Wave } from './wave.ts';

const COMPLETION = "SET status = 'completed'";

export const twoGateways: Fault = {
  name: 'Two gateways get each job at once',
  hits: 'inserts made to collide',
  async strike(fleet, wave) {
    const toBoth = (): Promise<number> => wave.submitNext([0, 1]);
    const [inserts, submitted] = await holding(fleet, 'LOCK jobs IN SHARE MODE', async () => {
      const submitted = toBoth();
      return [await blocked(fleet, 'INSERT INTO jobs', 2), submitted] as const;
    });
    await submitted;
    await wave.submitUpTo(1, toBoth);
    return inserts;
  },
};

/** The result is on its way into the database when the job is cancelled. */
async function cancelJustInTime(fleet: Fleet, wave: Wave): Promise<number> {
  return holding(fleet, 'LOCK results IN SHARE MODE', async () => {
    await wave.submitNext();
    const completions = await blocked(fleet, COMPLETION);
    const running = `SELECT id FROM ${wave.rows} AND status = 'running'`;
    for (const { id } of await sql<{ id: string }>(fleet.postgres.url, running)) {
      expect(await wave.cancel(wave.ids.indexOf(id))).toBe(true);
    }
    return completions;
  });
}

/** The completion has changed the job's row, and is kept from committing by a rival result. */
async function cancelJustTooLate(fleet: Fleet, wave: Wave): Promise<void> {
  await wave.ended();
  fleet.signalWorkers('SIGSTOP');
  const place = await wave.submitNext();
  const rival = `INSERT INTO results (job_id, format, piece, data) VALUES ('${wave.ids[place]}', 'json', 0, '')`;
  const [cancelled] = await holding(fleet, rival, async () => {
    fleet.signalWorkers('SIGCONT');
    await blocked(fleet, COMPLETION);
    const cancelled = wave.cancel(place);
    await blocked(fleet, "SET status = 'cancelled'");
    return [cancelled];
  });
  expect(await cancelled).toBe(false);
}

export const cancellation: Fault = {
  name: 'Cancellation racing completion',
  hits: 'completions made to collide',
  async strike(fleet, wave) {
    const overtaken = await cancelJustInTime(fleet, wave);
    await cancelJustTooLate(fleet, wave);
    await wave.submitUpTo(1, async () => {
      const place = await wave.submitNext();
      while ((await wave.job(place)).status === 'queued');
      await wave.cancel(place);
    });
    return overtaken + 1;
  },
};
