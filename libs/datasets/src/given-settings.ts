import type { Measurement } from '@shotyard/contracts';
import {
  computationalBasis,
  dot,
  isFixed,
  pauliOfVector,
  readVector,
  uniformPauli,
  vectorOfUnitary,
} from './bases.ts';
import { Block } from './block.ts';
import type { Span } from './dataset.ts';

/** How far a given matrix may be from unitary, or from a Pauli basis. Single precision passes. */
export const SETTING_TOLERANCE = 1e-6;

/** A test at this level fails by chance once in 10^10 times. */
const SURPRISE = 23;
/** More settings than these would find only flaws that do not matter. */
const MOST_TESTED = 2 ** 16;

/**
 * Settings, with no shots, from unitaries in the order of `Block.numbers`. If all of them measure
 * Z, or X, Y and Z, they become a choice of bases, which is far smaller and allows more estimators.
 */
export function settingsOfUnitaries(unitaries: Float64Array, numQubits: number): Block {
  const count = unitaries.length / 8;
  const letters = new Int8Array(count);
  const vector = new Float64Array(3);
  let measurement: Measurement | undefined;
  for (let i = 0; i < count && !measurement; i++) {
    vectorOfUnitary(unitaries, 8 * i, vector);
    letters[i] = pauliOfVector(vector, SETTING_TOLERANCE);
    if (letters[i] < 0) measurement = { kind: 'unitaries' };
  }
  if (!measurement) return settingsOfLetters(letters, numQubits);
  const block = new Block({ numQubits, shotsPerSetting: 0, measurement }, count / numQubits);
  block.numbers.set(unitaries);
  return block;
}

/** The same from positions in `PAULI_LETTERS`, setting after setting. */
function settingsOfLetters(letters: Int8Array, numQubits: number): Block {
  const measurement = letters.some(Boolean)
    ? uniformPauli(numQubits)
    : computationalBasis(numQubits);
  const block = new Block(
    { numQubits, shotsPerSetting: 0, measurement },
    letters.length / numQubits,
  );
  for (let setting = 0, at = 0; setting < block.settings; setting++) {
    for (let qubit = 0; qubit < numQubits; qubit++) block.setChoice(setting, qubit, letters[at++]);
  }
  return block;
}

/** Chernoff's bound: can `count` independent numbers in [0, 1] with this `expected` mean have this sum? */
export function isPlausible(sum: number, count: number, expected: number): boolean {
  const term = (seen: number, chance: number): number =>
    seen > 0 ? seen * Math.log(seen / (count * chance)) : 0;
  return term(sum, expected) + term(count - sum, 1 - expected) <= SURPRISE;
}

/**
 * Whether given settings can pass for uniform and independent draws, as most estimators assume.
 * It tests the second moments of each qubit's Bloch vector, and its angle with the next qubit's.
 */
export function seemRandom(spans: Iterable<Span>): boolean {
  let sums: Float64Array | undefined;
  let count = 0;
  let [vector, before] = [new Float64Array(3), new Float64Array(3)];
  for (const { block, from, to } of spans) {
    const { numQubits, measurement } = block.form;
    if (measurement.kind === 'unknown' || isFixed(measurement)) return true;
    sums ??= new Float64Array(7 * numQubits);
    for (let setting = from; setting < to && count < MOST_TESTED; setting++, count++) {
      for (let qubit = 0; qubit < numQubits; qubit++) {
        readVector(block, setting, qubit, vector);
        for (let i = 0; i < 3; i++) {
          sums[7 * qubit + i] += vector[i] ** 2;
          sums[7 * qubit + 3 + i] += 0.5 + vector[i] * vector[(i + 1) % 3];
        }
        sums[7 * qubit + 6] += qubit > 0 ? dot(vector, before) ** 2 : 1 / 3;
        [vector, before] = [before, vector];
      }
    }
  }
  const expected = [1 / 3, 1 / 3, 1 / 3, 1 / 2, 1 / 2, 1 / 2, 1 / 3];
  return !sums || sums.every((sum, i) => isPlausible(sum, count, expected[i % 7]));
}
