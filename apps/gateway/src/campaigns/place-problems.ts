import { formatPath, InputError, type InputProblem } from '@shotyard/contracts';
import type { Choice } from './axes.ts';

function relocate(problem: InputProblem, point: readonly Choice[]): InputProblem {
  for (const { place, origin } of point.flatMap(({ settings }) => settings)) {
    const prefix = formatPath(place.path);
    const rest = problem.path.slice(prefix.length);
    if (problem.path.startsWith(prefix) && /^($|[.[])/.test(rest)) {
      return { ...problem, path: formatPath(origin) + rest };
    }
  }
  return { ...problem, path: `template${/^($|\[)/.test(problem.path) ? '' : '.'}${problem.path}` };
}

/** Does some work on the job of a point, and tells its faults in terms of the campaign's document. */
export function atPoint<T>(point: readonly Choice[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const origins = point.flatMap(({ origin, settings }) =>
      settings.length > 0 ? [formatPath(origin)] : [],
    );
    throw new InputError(
      error.problems.map((given) => {
        const problem = relocate(given, point);
        if (origins.every((origin) => problem.path.startsWith(origin))) return problem;
        return { ...problem, message: `${problem.message} (In the job of ${origins.join(', ')}.)` };
      }),
    );
  }
}
