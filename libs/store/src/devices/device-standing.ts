import { DEVICE_STATE } from './device-state.ts';
import { RESERVATION } from './sessions.ts';

/** What holds up a job that has runs on their way. */
export interface DeviceStanding {
  readonly name: string;
  readonly state: 'online' | 'offline' | 'paused';
  /** By a session that the job is not in. */
  readonly reserved: boolean;
  /** The first of its unsettled runs, from the one that most needs a person. */
  readonly run: string;
  readonly status: 'unknown' | 'submitted' | 'started' | 'waiting';
  readonly message: string | null;
}

/** For a row named `due` with a job's `id` and `session_id`. */
export const DEVICE_STANDING = `(
  SELECT json_build_object('name', name, 'state', ${DEVICE_STATE},
    'reserved', EXISTS (${RESERVATION} AND id IS DISTINCT FROM due.session_id),
    'run', run.id, 'status', run.status, 'message', run.message)
  FROM (
    SELECT id, device, status, message FROM device_runs
    WHERE job_id = due.id AND NOT superseded AND status || '' IN ('unknown', 'submitted', 'started', 'waiting')
    ORDER BY status <> 'unknown', message IS NULL, status = 'waiting', serial LIMIT 1
  ) run JOIN devices ON name = run.device)`;
