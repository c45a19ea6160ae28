import pg from 'pg';
import { expect } from 'vitest';
import { AT_LENGTH, type Fleet } from './fleet.ts';
import type { Wave } from './wave.ts';

export interface Fault {
  readonly name: string;
  /** What `strike` counts. */
  readonly hits: string;
  /**
   * Called once half of the wave has been accepted, and leaves the fleet whole again. Returns how much
   * work in flight it has hit. After a miss it is called again, with a new wave.
   */
  strike(fleet: Fleet, wave: Wave): Promise<number>;
}

/** Holds the locks that a statement takes while `work` runs, and then undoes the statement. */
export async function holding<T>(
  fleet: Fleet,
  statement: string,
  work: () => Promise<T>,
): Promise<T> {
  const client = new pg.Client(fleet.postgres.url);
  await client.connect();
  try {
    await client.query(`BEGIN; ${statement}`);
    return await work();
  } finally {
    await client.end();
  }
}

/** Waits until `least` statements that contain a text are waiting for a lock. Returns how many are. */
export async function blocked(fleet: Fleet, text: string, least = 1): Promise<number> {
  const waiting = `pg_stat_activity WHERE wait_event_type = 'Lock' AND strpos(query, $$${text}$$) > 0`;
  let count = 0;
  await expect
    .poll(async () => (count = await fleet.count(waiting)), AT_LENGTH)
    .toBeGreaterThanOrEqual(least);
  return count;
}
