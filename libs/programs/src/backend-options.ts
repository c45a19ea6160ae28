import { InputError, didYouMean, keysOf, parseInput, quoted } from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';

export type GivenOptions = Readonly<Record<string, unknown>>;

/** The options that this backend has, checked, with its defaults for the rest. */
export function optionsFor(backend: Backend, given: GivenOptions): unknown {
  const known = keysOf(backend.options);
  const own = Object.entries(given).filter(([key]) => known.includes(key));
  return parseInput(backend.options, Object.fromEntries(own), ['backendOptions']);
}

/** Refuses an option that none of the backends `inUse` has. */
export function checkOptionsKnown(
  given: GivenOptions,
  inUse: readonly Backend[],
  all: readonly Backend[],
): void {
  const known = inUse.flatMap(({ options }) => keysOf(options));
  const key = Object.keys(given).find((name) => !known.includes(name));
  if (key === undefined) return;

  const names = (backends: readonly Backend[]): string =>
    backends.map(({ name }) => quoted(name)).join(' or ');
  const owners = all.filter(({ options }) => keysOf(options).includes(key));
  const listed = known.length > 0 ? ` The options are ${[...new Set(known)].join(', ')}.` : '';
  const hint =
    owners.length > 0
      ? ` To use it, set "backend" to ${names(owners)}.`
      : didYouMean(key, known) || listed;
  const where = inUse.length > 0 ? names(inUse) : 'any backend that this job uses';
  const message = `${quoted(key)} is not an option of ${where}.${hint}`;
  throw InputError.at(['backendOptions', key], message);
}
