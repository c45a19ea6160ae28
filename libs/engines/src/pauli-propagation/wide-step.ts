import { add, adjoint, multiply, zeros, type Matrix } from '@shotyard/linalg';
import { pauliImages, type SmallPauli } from '../stabilizer/clifford/pauli-images.ts';
import type { WideStep } from './compile/lower.ts';
import { pauliOf, productPhase } from './compile/tables.ts';
import { TooManyTerms, type Cutoffs, type Dropped } from './kernels/kernel.ts';
import {
  keyTerms,
  packKeyed,
  pauliOn,
  timesPauli,
  weightOf,
  type KeyedTerms,
} from './kernels/string-keys.ts';
import type { PackedTerms } from './packed-terms.ts';

/** A sum of Paulis on a step's qubits. */
type LocalSum = Map<number, number>;

/** A result below this share of its sum's 2-norm is what rounding left of a zero. */
const ROUNDING = 4e-15;

function countOnes(bits: number): number {
  let count = 0;
  for (let left = bits; left !== 0; left &= left - 1) count++;
  return count;
}

/** Y is i X Z, and conjugation keeps products, so a Pauli's image follows from those of X and Z. */
function permute(local: LocalSum, images: readonly SmallPauli[]): LocalSum {
  const result: LocalSum = new Map();
  for (const [pauli, coefficient] of local) {
    let [image, phase] = [0, countOnes(pauli & (pauli >> 1) & 0x55555555)];
    images.forEach(({ x, z, phase: own }, bit) => {
      if (!((pauli >> bit) & 1)) return;
      phase += own - countOnes(x & z) + productPhase(image, pauliOf(x, z));
      image ^= pauliOf(x, z);
    });
    result.set(image, phase & 2 ? -coefficient : coefficient);
  }
  return result;
}

/** The Walsh-Hadamard transform of each row. */
function transformRows({ cols, data }: Matrix): void {
  for (let step = 2; step < 2 * cols; step *= 2) {
    for (let at = 0; at < data.length; at++) {
      if (at & step) continue;
      const other = data[at + step];
      data[at + step] = data[at] - other;
      data[at] += other;
    }
  }
}

/** Swaps the entries (x, c) and (x ^ c, c). */
function skew({ rows, data }: Matrix): Matrix {
  const result = zeros(rows);
  for (let x = 0; x < rows; x++) {
    for (let c = 0; c < rows; c++) {
      result.data[2 * ((x ^ c) * rows + c)] = data[2 * (x * rows + c)];
      result.data[2 * ((x ^ c) * rows + c) + 1] = data[2 * (x * rows + c) + 1];
    }
  }
  return result;
}

/** The Pauli (x, z) has i^|x & z| (-1)^|z & c| in row x ^ c of column c. */
function conjugate(local: LocalSum, kraus: readonly Matrix[]): LocalSum {
  const size = kraus[0].rows;
  const forEachPauli = (visit: (pauli: number, at: number, sign: number) => void): void => {
    for (let x = 0; x < size; x++) {
      for (let z = 0; z < size; z++) {
        const phase = countOnes(x & z);
        visit(pauliOf(x, z), 2 * (x * size + z) + (phase & 1), phase & 2 ? -1 : 1);
      }
    }
  };
  const before = zeros(size);
  forEachPauli((pauli, at, sign) => (before.data[at] = sign * (local.get(pauli) ?? 0)));
  const floor = ROUNDING * Math.sqrt(before.data.reduce((sum, part) => sum + part * part, 0));
  transformRows(before);
  const operator = skew(before);
  const after = skew(
    kraus.reduce((sum, k) => add(sum, multiply(adjoint(k), multiply(operator, k))), zeros(size)),
  );
  transformRows(after);
  const result: LocalSum = new Map();
  forEachPauli((pauli, at, sign) => {
    const coefficient = (sign * after.data[at]) / size;
    if (Math.abs(coefficient) > floor) result.set(pauli, coefficient);
  });
  return result;
}

/** Takes the terms that agree on all other qubits together, as one matrix. Leaves `maxTerms` alone. */
export function applyWideStep(
  terms: PackedTerms,
  { qubits, kraus }: WideStep,
  { minCoefficient, maxWeight }: Required<Cutoffs>,
  room: number,
): { terms: PackedTerms; dropped: Dropped } {
  const groups = new Map<string, LocalSum>();
  for (const [key, coefficient] of keyTerms(terms)) {
    const pauli = pauliOn(key, qubits);
    const rest = timesPauli(key, qubits, pauli);
    groups.set(rest, (groups.get(rest) ?? new Map<number, number>()).set(pauli, coefficient));
  }
  const images = kraus.length === 1 ? pauliImages(kraus[0]) : undefined;
  const kept: KeyedTerms = new Map();
  const dropped = { oneNorm: 0, squares: 0, peakTerms: 0 };
  for (const [rest, local] of groups) {
    const isIdentity = local.size === 1 && local.has(0);
    const turned = isIdentity ? local : images ? permute(local, images) : conjugate(local, kraus);
    for (const [pauli, coefficient] of turned) {
      const key = timesPauli(rest, qubits, pauli);
      if (Math.abs(coefficient) >= minCoefficient && weightOf(key) <= maxWeight) {
        kept.set(key, coefficient);
      } else {
        dropped.oneNorm += Math.abs(coefficient);
        dropped.squares += coefficient * coefficient;
      }
    }
    if (kept.size > room) throw new TooManyTerms(room);
  }
  return { terms: packKeyed(kept, terms.numQubits), dropped };
}
