/**
 * What a worker does at a time. With an `index` it runs that shard of the stage. Without, it advances
 * the job from the stage: it plans at stage 0, and reduces at any other.
 */
export interface Step {
  readonly jobId: string;
  readonly attempt: number;
  readonly stage: number;
  readonly index: number | null;
}

/**
 * The job ($1) is still in this attempt ($2) and at this stage ($3). Its status is compared as
 * text: on stale statistics Postgres would search that index, and read the whole backlog.
 */
export const CURRENT = `jobs.id = $1 AND jobs.attempt = $2 AND jobs.stage = $3
  AND jobs.status::text IN ('queued', 'running')`;

/**
 * In addition, the step with this index ($4) is due and nobody has done it. As one text with a CASE,
 * Postgres would plan it anew for every call, which takes longer than running it.
 */
export function isOutstanding({ index }: Step): string {
  if (index === null) return `${CURRENT} AND $4::int IS NULL AND shards_done = shards_total`;
  return `${CURRENT} AND EXISTS (
    SELECT FROM shards WHERE job_id = $1 AND stage = $3 AND index = $4 AND finished_at IS NULL)`;
}

export const keyOf = (step: Step): unknown[] => [step.jobId, step.attempt, step.stage, step.index];
