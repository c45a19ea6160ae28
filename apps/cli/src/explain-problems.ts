import { ApiError } from '@shotyard/client';
import { describeProblem, InputError, type InputProblem } from '@shotyard/contracts';
import { UsageError } from './usage-error.ts';

/** A problem in terms of the file or flag that has it. */
export function locate(origin: string, problem: InputProblem): string {
  const placed = problem.path !== '' || problem.line !== undefined;
  return `${origin}${placed ? ', ' : ': '}${describeProblem(problem)}`;
}

/** An `InputError` becomes a `UsageError` that names the file. Any other error stays as it is. */
export function inFile(file: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  return new UsageError(error.problems.map((problem) => locate(file, problem)).join('\n'));
}

/** The server's refusal of bad input becomes a `UsageError`. Any other error stays as it is. */
export function explained(error: unknown, explain: (problem: InputProblem) => string): unknown {
  if (!(error instanceof ApiError) || !error.problem.errors) return error;
  return new UsageError(error.problem.errors.map(explain).join('\n'));
}
