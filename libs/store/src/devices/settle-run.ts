import { randomUUID } from 'node:crypto';
import type { Query } from '../database.ts';
import { ANNOUNCE, announceDevice } from '../job-changes.ts';
import { addUsage } from '../usage.ts';
import { IS_UNSETTLED } from './device-state.ts';

/** What has become of a run that was out. `waiting`: it has certainly not run. */
export type Settlement =
  | {
      readonly status: 'completed';
      readonly data: Uint8Array;
      readonly rebuilt: boolean;
      /** The id of a description. By default, the device's present one. */
      readonly ranWith?: string;
    }
  | { readonly status: 'failed' | 'unknown'; readonly message: string }
  | { readonly status: 'cancelled' }
  | { readonly status: 'waiting'; readonly message?: string; readonly lost?: boolean }
  /** By an agent. It waits under a new id, so that a late copy of this word cannot take it back again. */
  | { readonly status: 'waiting'; readonly returned: true };

export interface LockedRun {
  readonly id: string;
  readonly jobId: string;
  readonly stage: number;
  readonly index: number;
  readonly project: string;
  readonly device: string;
  readonly status: string;
  readonly superseded: boolean;
  readonly shots: number;
  readonly holder: string | null;
  readonly vendorId: string | null;
  readonly hasMessage: boolean;
  /** Undefined once the job has been deleted. */
  readonly jobIsOpen: boolean | undefined;
}

/** Locks the job before its run, as every change of the job does. */
export async function lockRun(query: Query, id: string): Promise<LockedRun | undefined> {
  const [job] = await query<{ isOpen: boolean }>(
    `SELECT status IN ('queued', 'running') AS "isOpen" FROM jobs
     WHERE id = (SELECT job_id FROM device_runs WHERE id = $1) FOR NO KEY UPDATE`,
    [id],
  );
  const [run] = await query<LockedRun>(
    `SELECT id, job_id AS "jobId", stage, index, project, device, status, superseded, shots, holder,
       vendor_id AS "vendorId", message IS NOT NULL AS "hasMessage"
     FROM device_runs WHERE id = $1 FOR UPDATE`,
    [id],
  );
  return run && { ...run, jobIsOpen: job?.isOpen };
}

/** Makes the run's shard due again, if it waits for no other. */
export async function unpark(query: Query, { jobId, stage, index }: LockedRun): Promise<void> {
  await query(
    `INSERT INTO due_steps (job_id, attempt, stage, project, priority, serial, release, backends, index, memory_bytes, parallel)
     SELECT id, attempt, jobs.stage, project, priority, serial, release, chosen_backends, index, shards.memory_bytes, parallel
     FROM jobs JOIN shards ON job_id = id AND shards.stage = jobs.stage
     WHERE id = $1 AND jobs.stage = $2 AND index = $3 AND shards.finished_at IS NULL
       AND status::text IN ('queued', 'running') AND NOT paused AND NOT EXISTS (
         SELECT FROM device_runs WHERE job_id = $1 AND stage = $2 AND index = $3 AND ${IS_UNSETTLED})
     ON CONFLICT DO NOTHING`,
    [jobId, stage, index],
  );
}

export async function countShots(query: Query, { project, shots }: LockedRun): Promise<void> {
  await query(addUsage('$1', '0', '$2'), [project, shots]);
}

async function record(query: Query, run: LockedRun, outcome: Settlement): Promise<void> {
  const isUnwanted = !run.jobIsOpen || run.superseded;
  const status = outcome.status === 'waiting' && isUnwanted ? 'cancelled' : outcome.status;
  const taken = outcome.status === 'completed' ? outcome : undefined;
  await query(
    `UPDATE device_runs run SET id = $8, status = $2, message = $3, data = $4, rebuilt = $5, losses = losses + $6,
       due_at = NULL, polls = 0, started_at = CASE WHEN $2 <> 'waiting' THEN started_at END,
       holder = CASE WHEN $2 <> 'waiting' THEN holder END,
       finished_at = CASE WHEN $2 NOT IN ('waiting', 'unknown') THEN now() END,
       ran_with = CASE WHEN $2 <> 'completed' THEN NULL
         WHEN $7::text IS NULL THEN (SELECT description_id FROM devices WHERE name = run.device)
         ELSE (SELECT id FROM device_descriptions WHERE id = $7 AND device = run.device) END
     WHERE id = $1 RETURNING ${announceDevice('device')}`,
    [
      run.id,
      status,
      'message' in outcome ? JSON.stringify(outcome.message) : null,
      taken?.data,
      taken?.rebuilt ?? false,
      Number('lost' in outcome && outcome.lost === true),
      taken?.ranWith,
      'returned' in outcome ? randomUUID() : run.id,
    ],
  );
}

/** Records the outcome of a locked run, and what follows from it for the job. */
export async function settle(query: Query, run: LockedRun, outcome: Settlement): Promise<void> {
  // One that a person has given up was counted then.
  const isCounted = run.superseded && run.status === 'unknown';
  if (outcome.status === 'completed' && !isCounted) await countShots(query, run);
  if (run.jobIsOpen === undefined) {
    await query('DELETE FROM device_runs WHERE id = $1', [run.id]);
    return;
  }
  await record(query, run, outcome);
  if (!run.jobIsOpen || run.superseded) return;
  if (outcome.status !== 'failed') return unpark(query, run);
  const message = `The device "${run.device}" failed run ${run.id}: ${outcome.message}`;
  await query(
    `UPDATE jobs SET status = 'failed', error = $2, finished_at = now() WHERE id = $1 RETURNING ${ANNOUNCE}`,
    [run.jobId, JSON.stringify({ code: 'device-error', message })],
  );
}
