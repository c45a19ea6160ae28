import type { ZodType, core } from 'zod';
import { InputError, formatPath, type Path } from './input-error.ts';
import { describeIssue } from './issue-message.ts';
import { MOST_PROBLEMS, findProblems } from './schema-problems.ts';

const STOP_EARLY: core.ParseContextInternal<core.$ZodIssue> = {
  abortEarly: true,
  reportInput: true,
};

/** Checks a value against a schema and fills in its defaults. `path` places the value in its request. */
export function parseInput<T>(schema: ZodType<T>, value: unknown, path: Path = []): T {
  // Zod would collect every fault of a huge input, in every branch of every union.
  const problems = findProblems(schema, value, path);
  if (problems.length > 0) throw new InputError(problems);

  // Only refinements of whole lists and objects can still fail.
  const parsed = schema.safeParse(value, STOP_EARLY);
  if (parsed.success) return parsed.data;
  throw new InputError(
    parsed.error.issues.slice(0, MOST_PROBLEMS).map((issue) => ({
      path: formatPath([...path, ...(issue.path as Path)]),
      message: describeIssue(issue),
    })),
  );
}
