import type { Measurement } from '@shotyard/contracts';
import type { Basis } from '@shotyard/datasets';
import { hermitianEigensystem, zeros } from '@shotyard/linalg';

/** `weight` times the projector on a unit Bloch vector. */
export type Effect = Basis;

/** A measurement with a finite list of effects for each qubit. */
export type Povm = Extract<Measurement, { kind: 'bases' | 'dilation' }>;

/** For each outcome o of one qubit, tr(D_o P) at 4 o + p, where p counts I, X, Y, Z. */
export type Duals = Float64Array;

/** An eigenvalue of a frame that is smaller than the largest by this factor is taken as 0. */
const UNSEEN = 1e-13;

export function isPovm(measurement: Measurement): measurement is Povm {
  return measurement.kind === 'bases' || measurement.kind === 'dilation';
}

/** In the order of the outcomes: 2 choice + bit. */
export function effectsOf(povm: Povm, qubit: number): Effect[] {
  if (povm.kind === 'dilation') return povm.effects[qubit];
  return povm.bases[qubit].flatMap(({ vector: [x, y, z], weight }): Effect[] => [
    { vector: [x, y, z], weight },
    { vector: [-x, -y, -z], weight },
  ]);
}

/** The chance of an outcome in the state with this Bloch vector. */
export function chanceOf({ vector, weight }: Effect, [x, y, z]: readonly number[]): number {
  return (weight * (1 + vector[0] * x + vector[1] * y + vector[2] * z)) / 2;
}

function components({ vector, weight }: Effect): number[] {
  return [1, ...vector].map((part) => weight * part);
}

/** A function of the frame operator, sum of m m^T / 2 alpha, on its range. It is 4 x 4 and real. */
function ofFrame(
  effects: readonly Effect[],
  alphas: readonly number[],
  of: (eigenvalue: number) => number,
): number[][] {
  const frame = zeros(4);
  effects.forEach((effect, outcome) => {
    if (effect.weight === 0) return;
    const m = components(effect);
    for (let at = 0; at < 16; at++) {
      frame.data[2 * at] += (m[at >> 2] * m[at & 3]) / (2 * alphas[outcome]);
    }
  });
  const { values, vectors } = hermitianEigensystem(frame);
  const kept = [0, 1, 2, 3].filter((i) => values[i] > UNSEEN * values[3]);
  const entryOf = (row: number, col: number): number =>
    kept.reduce((sum, i) => {
      const [left, right] = [2 * (4 * row + i), 2 * (4 * col + i)];
      const { data } = vectors;
      return sum + of(values[i]) * (data[left] * data[right] + data[left + 1] * data[right + 1]);
    }, 0);
  return [0, 1, 2, 3].map((row) => [0, 1, 2, 3].map((col) => entryOf(row, col)));
}

/**
 * D_o = F^-1 M_o / alpha_o. Any positive alphas give unbiased estimates, and the true chances of the
 * outcomes give the least variance. The canonical duals have alpha_o = tr(M_o).
 */
export function dualsOf(
  effects: readonly Effect[],
  alphas: readonly number[] = effects.map(({ weight }) => weight),
): Duals {
  const inverse = ofFrame(effects, alphas, (eigenvalue) => 1 / eigenvalue);
  const duals = new Float64Array(4 * effects.length);
  effects.forEach((effect, outcome) => {
    if (effect.weight === 0) return;
    const m = components(effect);
    const dual = inverse.map((row) => row.reduce((sum, entry, i) => sum + entry * m[i], 0));
    const rounding = 1e-15 * Math.hypot(...dual);
    // Exact zeros let sums over Pauli strings skip most of them.
    const cleaned = dual.map((part) => (Math.abs(part) > rounding ? part / alphas[outcome] : 0));
    duals.set(cleaned, 4 * outcome);
  });
  return duals;
}

/** The projector on the span of the effects, in the basis I, X, Y, Z. */
export function spanOf(effects: readonly Effect[]): number[][] {
  const alphas = effects.map(({ weight }) => weight);
  return ofFrame(effects, alphas, () => 1);
}

/** The mean of n n^T over the chosen Bloch vectors n. It is I / 3 for a uniform ensemble. */
export function secondMoments(measurement: Measurement, qubit: number): number[][] {
  const axes = [0, 1, 2];
  const entryOf = (row: number, col: number): number =>
    measurement.kind === 'bases'
      ? measurement.bases[qubit].reduce(
          (sum, { vector: n, weight }) => sum + weight * n[row] * n[col],
          0,
        )
      : Number(row === col) / 3;
  return axes.map((row) => axes.map((col) => entryOf(row, col)));
}

/** Works out something for each qubit's effects when it is first wanted. */
export function byQubit<Value>(
  povm: Povm,
  of: (effects: Effect[], qubit: number) => Value,
): (qubit: number) => Value {
  const known: Value[] = [];
  return (qubit) => (known[qubit] ??= of(effectsOf(povm, qubit), qubit));
}
