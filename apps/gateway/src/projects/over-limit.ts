import { codeOf, type LimitName } from '@shotyard/contracts';
import { QUEUE_FULL } from '@shotyard/store';

/** Nobody can tell when a job will end. */
const QUEUE_RETRY_SECONDS = 5;

/** A request has run into a setting of its project: a 429 if waiting helps, and a 403 if not. */
export class OverLimit extends Error {
  override readonly name = 'OverLimit';
  readonly limit: LimitName;
  readonly retryAfterSeconds: number | undefined;

  constructor(limit: LimitName, message: string, retryAfterSeconds?: number) {
    super(message);
    this.limit = limit;
    this.retryAfterSeconds = retryAfterSeconds;
  }

  get status(): number {
    return this.retryAfterSeconds === undefined ? 403 : 429;
  }
}

export function queueFull(most: number, jobs = 1): OverLimit {
  const rule = `The project's quota of queued or running jobs is ${most}`;
  if (jobs > most) return new OverLimit('maxQueuedJobs', `${rule}, and this asks for ${jobs}.`);
  const message = `${rule}, and this would exceed it. Wait for some to end, or cancel them.`;
  return new OverLimit('maxQueuedJobs', message, QUEUE_RETRY_SECONDS);
}

/** The database has the last word on queued jobs, and refuses in its own way. */
export function asOverLimit(error: unknown): OverLimit | undefined {
  if (error instanceof OverLimit) return error;
  if (codeOf(error) !== QUEUE_FULL) return undefined;
  return queueFull(Number((error as { detail: string }).detail));
}
