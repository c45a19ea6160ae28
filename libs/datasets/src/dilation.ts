import { call, eulerCalls, type GateCall } from '@shotyard/circuit';
import {
  adjoint,
  complexProduct,
  entry,
  fromRows,
  hermitianEigensystem,
  identity,
  multiply,
  rowOf,
  scale,
  zeros,
  type Matrix,
} from '@shotyard/linalg';
import { rotationTo, type Basis } from './bases.ts';

/** Row s, applied to a state, gives the amplitude of effect s of the two. */
function amplitudesOf(pair: readonly Basis[]): Matrix {
  const matrix = zeros(2);
  pair.forEach(({ vector, weight }, row) => {
    matrix.data.set(scale(rowOf(rotationTo(vector), 0), Math.sqrt(weight)).data, 4 * row);
  });
  return matrix;
}

function lengthOf(matrix: Matrix, column: number): number {
  return Math.hypot(...entry(matrix, 0, column), ...entry(matrix, 1, column));
}

/** The unitary with the directions of two orthogonal columns. A short one gives only its phase. */
function directionsOf(matrix: Matrix): Matrix {
  const long = lengthOf(matrix, 0) >= lengthOf(matrix, 1) ? 0 : 1;
  if (lengthOf(matrix, long) === 0) return identity(2);
  const unit = scale(matrix, 1 / lengthOf(matrix, long));
  const [top, bottom] = [entry(unit, 0, long), entry(unit, 1, long)];
  const [re0, im0] = complexProduct(top, entry(unit, 1, 1 - long));
  const [re1, im1] = complexProduct(bottom, entry(unit, 0, 1 - long));
  const angle = Math.atan2(im0 - im1, re0 - re1);
  const phase = [Math.cos(angle), Math.sin(angle)] as const;
  const rows = [
    [top, complexProduct(phase, [-bottom[0], bottom[1]])],
    [bottom, complexProduct(phase, [top[0], -top[1]])],
  ];
  return fromRows(long === 0 ? rows : rows.map((row) => row.toReversed()));
}

function anglesOf(unitary: Matrix): readonly number[] {
  return eulerCalls(unitary).at(-1)!.params as readonly number[];
}

/**
 * Gates after which the ancilla reads a and the qubit s with the chance of effect 2 a + s. The
 * ancilla starts in |0>. This is the cosine-sine decomposition of the four rows of amplitudes.
 */
export function dilationCalls(
  effects: readonly Basis[],
  qubit: number,
  ancilla: number,
): GateCall[] {
  const halves = [amplitudesOf(effects.slice(0, 2)), amplitudesOf(effects.slice(2))];
  const { vectors } = hermitianEigensystem(multiply(adjoint(halves[0]), halves[0]));
  const [first, second] = halves.map((half) => multiply(half, vectors));
  const [turn0, turn1] = [0, 1].map((i) => 2 * Math.atan2(lengthOf(second, i), lengthOf(first, i)));
  const last = directionsOf(first);
  return [
    call('u', [qubit], anglesOf(adjoint(vectors))),
    call('ry', [ancilla], [turn0]),
    call('cry', [qubit, ancilla], [turn1 - turn0]),
    call('u', [qubit], anglesOf(last)),
    call('cu', [ancilla, qubit], [...anglesOf(multiply(directionsOf(second), adjoint(last))), 0]),
  ];
}
