import { formatBytes, quoted, type Job } from '@shotyard/contracts';
import type { DeviceStanding, Standing } from '@shotyard/store';

function onDevice({ name, state, reserved, run, status, message }: DeviceStanding): string {
  const device = `the device ${quoted(name)}`;
  if (status === 'unknown') {
    return `a person to resolve run ${run}, whose outcome is unknown (${message})`;
  }
  if (message) return `${device}, where run ${run} has met trouble (${message})`;
  if (state === 'offline' || (state === 'paused' && status === 'waiting')) {
    return `${device}, which is ${state}`;
  }
  return reserved && status === 'waiting' ? `${device}, which a session has reserved` : device;
}

function obstacle(standing: Standing): string | null {
  if (standing.device?.status === 'unknown') return onDevice(standing.device);
  if (standing.paused) return 'its campaign to be resumed';
  if (standing.outOfCompute) return "more compute seconds: its project has used this month's quota";
  if (standing.outOfShots) return "more hardware shots: its project has used this month's quota";
  if (standing.fittingWorker) return standing.device && onDevice(standing.device);
  if (!standing.anyWorker) return 'a worker: none is up';
  if (standing.workerWithBackends)
    return `a worker with ${formatBytes(standing.memoryBytes)} of memory`;
  const { backends } = standing;
  return `a worker with the ${backends.length > 1 ? 'backends' : 'backend'} ${backends.map((name) => quoted(name)).join(' and ')}`;
}

/** A job with no standing has ended since it was read. */
export function withStanding(job: Job, standing: Standing | undefined): Job {
  if (!standing) return job;
  const position = standing.inHand ? 1 : standing.position;
  return {
    ...job,
    position: job.status === 'queued' ? position : null,
    waitingFor: obstacle(standing),
  };
}
