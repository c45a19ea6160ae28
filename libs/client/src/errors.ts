import type { Job, Problem } from './generated/types.ts';

/** The server answered, and refused. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** No whole answer came, so the request may or may not have taken effect. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';

  constructor(url: string, cause: unknown) {
    const reason: unknown = cause instanceof Error && cause.cause ? cause.cause : cause;
    // A host with several addresses fails with an error that has a code and no message.
    const { message, code } = Object(reason) as { message?: string; code?: string };
    super(`Cannot reach Shotyard at ${url}: ${message || (code ?? String(reason))}`, { cause });
  }
}

/** The job failed or was cancelled, and so has no result. */
export class JobEndedError extends Error {
  override readonly name = 'JobEndedError';
  readonly job: Job;

  constructor(job: Job) {
    const { id, error } = job;
    super(
      error ? `Job ${id} failed (${error.code}): ${error.message}` : `Job ${id} was cancelled.`,
    );
    this.job = job;
  }
}
