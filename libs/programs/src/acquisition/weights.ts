import { InputError, type Path } from '@shotyard/contracts';
import { sum } from '@shotyard/linalg';
import { z } from 'zod';
import { checkOneForEachQubit } from '../analyze/requirements.ts';

/** How far typed weights may be from a sum of 1, or a typed vector from length 1. Both are then made exact. */
export const TYPING_TOLERANCE = 1e-3;

const chance = z.number().min(0);

export const pauliChancesSchema = z
  .union([z.strictObject({ X: chance, Y: chance, Z: chance }), z.tuple([chance, chance, chance])])
  .meta({
    id: 'PauliChances',
    description: 'The chances of the three bases. A list has the order Z, X, Y.',
    examples: [{ X: 0.25, Y: 0.25, Z: 0.5 }],
  });

export type PauliChances = z.output<typeof pauliChancesSchema>;

export function normalized(weights: readonly number[], path: Path): number[] {
  const total = sum(weights);
  if (Math.abs(total - 1) <= TYPING_TOLERANCE * (1 + 1e-9))
    return weights.map((weight) => weight / total);
  throw InputError.at(
    path,
    `The weights sum to ${total} in place of 1, so the effects do not sum to the identity.`,
  );
}

/** In the order Z, X, Y. */
export function readChances(given: PauliChances, path: Path): number[] {
  return normalized(Array.isArray(given) ? given : [given.Z, given.X, given.Y], path);
}

/** Reads one value for all qubits, or one for each. */
export function forEachQubit<Given, Value>(
  given: { all: Given } | { each: readonly Given[] },
  width: number,
  path: Path,
  read: (one: Given, path: Path) => Value,
): Value[] {
  if ('all' in given) return new Array<Value>(width).fill(read(given.all, path));
  checkOneForEachQubit(given.each, width, path);
  return given.each.map((one, qubit) => read(one, [...path, qubit]));
}
