import { adjoint, multiply, zeros, type Matrix } from '@shotyard/linalg';
import { forEachOffset, offsetsOf, positionsBesides, subsetSums } from './offsets.ts';
import type { PauliVector } from './pauli-vector.ts';

// A gate too wide for a transfer matrix acts on matrix elements, in place. For each Pauli string on
// the other slots, the coefficients on its own stand for a Hermitian H, which the real matrix
// M = Re H + Im H holds whole. Y is i times a real matrix, so the way to M is a sign that depends on
// the number of Ys, and then one real 4 x 4 matrix on each slot. A slot's z wire becomes its bit of
// M's row, and its x wire its bit of the column. `positions` has those two wires of each slot in turn.

/** Multiplies each coefficient by Re i^m + Im i^m, where m counts its Ys. It is its own inverse. */
export function signYs({ data, width }: PauliVector, positions: readonly number[]): void {
  const slots = positions.length / 2;
  const counts = subsetSums(new Array<number>(slots).fill(1));
  // An index's z bits, and above them its x bits.
  const letterBits = positionsBesides([], width).map((position) => {
    const place = positions.indexOf(position);
    return place < 0 ? 0 : 1 << ((place >> 1) + (place & 1) * slots);
  });
  const lows = Int32Array.from(subsetSums(letterBits.slice(0, width >> 1)));
  const signs = Float64Array.from(counts, (count) => (count & 2 ? -1 : 1));
  subsetSums(letterBits.slice(width >> 1)).forEach((high, block) => {
    const start = block * lows.length;
    for (let i = 0; i < lows.length; i++) {
      const letters = high | lows[i];
      data[start + i] *= signs[letters & (letters >>> slots)];
    }
  });
}

/** The offsets of the rows and of the columns of M on some slots. */
function axesOf(positions: readonly number[]): number[][] {
  return [0, 1].map((axis) => offsetsOf(positions.filter((_, i) => i % 2 === axis)));
}

/** H becomes U H U^dagger, where U is `base` under controls that act on `states` and come first. */
export function conjugate(
  { data, width }: PauliVector,
  positions: readonly number[],
  base: Matrix,
  states: readonly number[],
): void {
  const [controlRows, controlCols] = axesOf(positions.slice(0, 2 * states.length));
  const [rows, cols] = axesOf(positions.slice(2 * states.length));
  const active = states.reduce((index, state, i) => index + (state << i), 0);
  const inverse = adjoint(base);
  const block = zeros(base.rows);

  /** Takes a block of H in the active rows from M's block at `own` and its mirror image. */
  const turn = (own: number, mirror: number): void => {
    for (let row = 0, at = 0; row < rows.length; row++) {
      for (let col = 0; col < cols.length; col++, at += 2) {
        const entry = data[own + rows[row] + cols[col]];
        const image = data[mirror + rows[col] + cols[row]];
        block.data[at] = (entry + image) / 2;
        block.data[at + 1] = (entry - image) / 2;
      }
    }
    const left = multiply(base, block);
    const turned = (own === mirror ? multiply(left, inverse) : left).data;
    for (let row = 0, at = 0; row < rows.length; row++) {
      for (let col = 0; col < cols.length; col++, at += 2) {
        data[own + rows[row] + cols[col]] = turned[at] + turned[at + 1];
        data[mirror + rows[col] + cols[row]] = turned[at] - turned[at + 1];
      }
    }
  };

  forEachOffset(positionsBesides(positions, width), (rest) => {
    for (let other = 0; other < controlRows.length; other++) {
      const own = rest + controlRows[active] + controlCols[other];
      turn(own, rest + controlRows[other] + controlCols[active]);
    }
  });
}
