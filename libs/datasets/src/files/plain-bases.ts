import type { Measurement } from '@shotyard/contracts';
import { pauliOfVector, type Basis } from '../bases.ts';

const ROUNDING = 1e-12;

/** Each qubit chooses evenly among the first `count` of `PAULI_LETTERS`, in whatever order. */
function choosesEvenly(measurement: Measurement, count: number): boolean {
  const has = (bases: readonly Basis[], letter: number): boolean =>
    bases.some(
      ({ vector, weight }) =>
        pauliOfVector(vector, ROUNDING) === letter && Math.abs(weight - 1 / count) <= ROUNDING,
    );
  const letters = [0, 1, 2].slice(0, count);
  return (
    measurement.kind === 'bases' &&
    measurement.bases.every(
      (bases) =>
        bases.filter(({ weight }) => weight > 0).length === count &&
        letters.every((letter) => has(bases, letter)),
    )
  );
}

export function isUniformPauli(measurement: Measurement): boolean {
  return choosesEvenly(measurement, 3);
}

export function isAllZ(measurement: Measurement): boolean {
  return choosesEvenly(measurement, 1);
}

/** For each qubit and each of its bases, the position in `PAULI_LETTERS` or -1. */
export function lettersOfBases(measurement: Measurement): number[][] {
  if (measurement.kind !== 'bases') return [];
  return measurement.bases.map((own) => own.map(({ vector }) => pauliOfVector(vector, ROUNDING)));
}
