import { messageOf, type Problem } from '@shotyard/contracts';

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
    const reason = cause instanceof Error && cause.cause ? cause.cause : cause;
    super(`Cannot reach Shotyard at ${url}: ${messageOf(reason)}`, { cause });
  }
}
