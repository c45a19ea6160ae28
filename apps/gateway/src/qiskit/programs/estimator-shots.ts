import { formatPath, InputError, LIMITS, type Path } from '@shotyard/contracts';
import { twirledShots, type SharedOptions } from './primitive-options.ts';

export const DEFAULT_PRECISION = 1 / 64;

const OPTIONS = ['params', 'options'];

export interface Demand {
  /** For each basis, at each set of parameter values and noise factor. */
  readonly shots: number;
  readonly precision: number;
}

/** The client's rule, which takes no account of an observable's coefficients. */
export function demandOfPrecision(precision: number, path: Path): Demand {
  const shots = Math.max(1, Math.ceil(1 / precision ** 2));
  if (shots <= LIMITS.shots) return { shots, precision };
  throw InputError.at(
    path,
    `A precision of ${precision} takes over ${LIMITS.shots} shots of each basis.`,
  );
}

const demandOfShots = (shots: number): Demand => ({ shots, precision: 1 / Math.sqrt(shots) });

/**
 * What is asked of a PUB, in the client's order of precedence; nothing if it is all left unset.
 * `precision` is the PUB's own or that of the run, and lies at `path`.
 */
export function demandOf(
  precision: number | undefined,
  path: Path,
  options: SharedOptions & { default_precision?: number | null },
  isTwirled: boolean,
): Demand | undefined {
  const fixed = isTwirled ? twirledShots(options) : undefined;
  if (precision !== undefined) {
    const { shots } = demandOfPrecision(precision, path);
    if (!fixed || fixed >= shots) return { shots: fixed ?? shots, precision };
    const message = `num_randomizations times shots_per_randomization is ${fixed}, and ${formatPath(path)} needs ${shots} shots.`;
    throw InputError.at([...OPTIONS, 'twirling'], message);
  }
  const shots = fixed ?? options.default_shots;
  if (shots) return demandOfShots(shots);
  const usual = options.default_precision;
  return usual ? demandOfPrecision(usual, [...OPTIONS, 'default_precision']) : undefined;
}
