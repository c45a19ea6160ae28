import { formatBytes, quoted, type Job } from '@shotyard/contracts';
import type { Standing } from '@shotyard/store';

function obstacle(standing: Standing): string | null {
  if (standing.paused) return 'its campaign to be resumed';
  if (standing.outOfCompute) return "more compute seconds: its project has used this month's quota";
  if (standing.outOfShots) return "more hardware shots: its project has used this month's quota";
  if (standing.fittingWorker) return null;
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
