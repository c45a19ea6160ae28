import { hasEnded, type Job, type Run } from '@shotyard/contracts';
import type { TimedJob } from '@shotyard/store';

/** The client raises its own error for a job that was cancelled with this. */
const RAN_TOO_LONG = 1305;

const STATUSES = {
  queued: 'Queued',
  running: 'Running',
  completed: 'Completed',
  failed: 'Failed',
  cancelled: 'Cancelled',
};

function stateOf({
  status,
  error,
  beganAt,
}: TimedJob): { status: string } & Record<string, unknown> {
  if (status === 'running' && !beganAt) return { status: STATUSES.queued };
  if (status !== 'failed' || !error) return { status: STATUSES[status] };
  if (error.code !== 'time-limit') return { status: STATUSES.failed, reason: error.message };
  return { status: STATUSES.cancelled, reason: error.message, reason_code: RAN_TOO_LONG };
}

export function describeJob(job: TimedJob): object {
  const state = stateOf(job);
  return {
    id: job.id,
    backend: job.backend,
    program: { id: job.program },
    created: job.createdAt,
    state,
    status: state.status,
    session_id: job.session ?? undefined,
    tags: job.tags,
    cost: job.maxSeconds ?? undefined,
  };
}

export function metricsOf({ status, createdAt, beganAt, finishedAt }: TimedJob): object {
  const end = finishedAt ? Date.parse(finishedAt) : Date.now();
  const seconds = beganAt ? Math.max(0, end - Date.parse(beganAt)) / 1000 : 0;
  return {
    timestamps: { created: createdAt, running: beganAt, finished: finishedAt },
    usage: { status: hasEnded(status) ? 'complete' : 'pending', qpu_charge_time_seconds: seconds },
  };
}

function describeRun({ id, device, numCircuits, shots, status, message }: Run): string {
  const line = `Run ${id} on ${device} is ${status}: circuits ${numCircuits}, shots ${shots}.`;
  return message ? `${line} ${message}` : line;
}

/** No log is kept of a job. This is what its record says, in the order in which it happened. */
export function logOf(job: Job, runs: readonly Run[]): string {
  const { createdAt, startedAt, finishedAt, progress, error } = job;
  const lines = [
    `${createdAt} Submitted: ${job.program} on ${job.backend}, seed ${job.seed}.`,
    ...job.backendChoices.map(
      ({ path, backend, reason }) => `${path} goes to ${backend}: ${reason}.`,
    ),
    ...(startedAt ? [`${startedAt} Started by release ${job.release}.`] : []),
    ...runs.map(describeRun),
    ...job.warnings.map((warning) => `Warning: ${warning}`),
    `Shards done: ${progress.done} of ${progress.total}.`,
    ...(job.waitingFor ? [`Waiting for ${job.waitingFor}.`] : []),
    ...(finishedAt ? [`${finishedAt} ${STATUSES[job.status]}.`] : []),
    ...(error ? [`Error ${error.code}: ${error.message}`] : []),
  ];
  return `${lines.join('\n')}\n`;
}
