import { AGENT_SILENCE_SECONDS } from '@shotyard/contracts';

/** These are for a row of `devices`. */
export const IS_ONLINE = `devices.seen_at >= now() - interval '${AGENT_SILENCE_SECONDS} seconds'`;

export const DEVICE_STATE = `CASE WHEN devices.paused THEN 'paused'
  WHEN ${IS_ONLINE} THEN 'online' ELSE 'offline' END`;

/** For a row of `device_runs`: its shard is still waiting for it. */
export const IS_UNSETTLED = `status IN ('waiting', 'started', 'submitted', 'unknown') AND NOT superseded`;

/** For a row of `device_runs` named `run`. */
export const IS_WANTED = `(NOT run.superseded AND EXISTS (
  SELECT FROM jobs WHERE jobs.id = run.job_id AND jobs.status::text IN ('queued', 'running')))`;
