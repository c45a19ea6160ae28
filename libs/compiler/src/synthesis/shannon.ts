import { call, matrixGate, type GateCall } from '@shotyard/circuit';
import {
  add,
  adjoint,
  entry,
  identity,
  multiply,
  polarFactor,
  rearrange,
  scale,
  unitaryEigensystem,
  upTo,
  zeros,
  type Matrix,
} from '@shotyard/linalg';
import {
  diagonalCalls,
  multiplexedRz,
  openMultiplexedRz,
  qubitsIn,
} from './multiplexed-rotation.ts';
import { nearestUnitary } from './nearest-unitary.ts';
import { oneQubitCalls } from './one-qubit.ts';
import { distanceUpToPhase } from './phase-distance.ts';
import { evolved, probeState } from './probe.ts';
import { twoQubitCalls } from './two-qubit.ts';
import { cheapeningDiagonal } from './two-qubit-diagonal.ts';

const NEGLIGIBLE = 1e-13;
/** On a probe, whose entries each sum the errors of a whole row. */
const LARGEST_ERROR = 1e-7;
const U = ['u'];

/** Calls that commute with diagonal gates on qubits 0 and 1, or a unitary on those two. */
type Piece = GateCall[] | Matrix;

/** Two unitaries, for the top qubit's 0 and 1, as `before`, a multiplexed RZ and `after`. */
interface Demultiplexed {
  readonly before: Matrix;
  readonly angles: number[];
  readonly after: Matrix;
}

export function diagonalPhases(matrix: Matrix): number[] {
  return upTo(matrix.rows).map((k) => Math.atan2(entry(matrix, k, k)[1], entry(matrix, k, k)[0]));
}

function diagonalMatrix(phases: readonly number[]): Matrix {
  const result = zeros(phases.length);
  phases.forEach((phase, k) => {
    result.data.set([Math.cos(phase), Math.sin(phase)], 2 * k * (phases.length + 1));
  });
  return result;
}

export function isDiagonal({ cols, data }: Matrix): boolean {
  return data.every((value, at) => (at >> 1) % (cols + 1) === 0 || Math.abs(value) < NEGLIGIBLE);
}

function quarter(matrix: Matrix, top: 0 | 1, side: 0 | 1): Matrix {
  const half = matrix.rows / 2;
  const start = half * (top * matrix.cols + side);
  return rearrange(matrix, half, half, (row, col) => start + row * matrix.cols + col);
}

/** With first second^dagger = V D^2 V^dagger, they are V D W and V D^dagger W. */
function demultiplex(first: Matrix, second: Matrix): Demultiplexed {
  const { vectors, diagonal } = unitaryEigensystem(multiply(first, adjoint(second)));
  const phases = diagonalPhases(diagonal);
  const root = diagonalMatrix(phases.map((phase) => phase / 2));
  const before = multiply(root, multiply(adjoint(vectors), second));
  return { before, angles: phases.map((phase) => -phase), after: vectors };
}

function multiplexed(first: Matrix, second: Matrix): Piece[] {
  if (distanceUpToPhase(first.data, second.data) < NEGLIGIBLE) {
    const [angle] = diagonalPhases(multiply(second, adjoint(first)));
    return [...piecesOf(first), [call('rz', [Math.log2(first.rows)], [angle])]];
  }
  const { before, angles, after } = demultiplex(first, second);
  return [...piecesOf(before), multiplexedRz(angles), ...piecesOf(after)];
}

/** Z on each qubit of a mask. */
function signs(size: number, mask: number): Matrix {
  return diagonalMatrix(upTo(size).map((k) => Math.PI * (qubitsIn(k & mask).length % 2)));
}

/**
 * Krol and Al-Ars's form: U = diag(A1, A2) H diag(1, B) H diag(1, C), with H on the top qubit. The
 * CX next to each H is a CZ on its other side, and joins the middle factor.
 */
function piecesOf(matrix: Matrix): Piece[] {
  if (matrix.rows === 4) return [matrix];
  if (isDiagonal(matrix)) return [diagonalCalls(diagonalPhases(matrix)).slice(0, -1)];
  const [x, y] = [quarter(matrix, 0, 0), quarter(matrix, 0, 1)];
  if (y.data.every((value) => Math.abs(value) < NEGLIGIBLE)) {
    return multiplexed(x, quarter(matrix, 1, 1));
  }
  const one = identity(x.rows);
  const cAdjoint = scale(multiply(adjoint(polarFactor(y)), polarFactor(x)), [0, 1]);
  const a1 = add(x, multiply(y, cAdjoint));
  const a2 = add(quarter(matrix, 1, 0), multiply(quarter(matrix, 1, 1), cAdjoint));
  const b = add(scale(multiply(adjoint(a1), x), 2), scale(one, -1));

  const [first, last] = [demultiplex(one, adjoint(cAdjoint)), demultiplex(a1, a2)];
  const [opening, closing] = [openMultiplexedRz(first.angles), openMultiplexedRz(last.angles)];
  const middle = [
    signs(x.rows, closing.owed),
    last.before,
    b,
    first.after,
    signs(x.rows, opening.owed),
  ];
  const hadamard = call('h', [Math.log2(x.rows)]);
  return [
    ...piecesOf(first.before),
    [...opening.calls, hadamard],
    ...multiplexed(multiply(last.before, first.after), middle.reduce(multiply)),
    [hadamard, ...closing.calls.reverse()],
    ...piecesOf(last.after),
  ];
}

/** Each two-qubit unitary but the last is made up to a diagonal, which the next one takes over. */
function joined(pieces: readonly Piece[]): GateCall[] {
  const last = pieces.findLastIndex((piece) => !Array.isArray(piece));
  let owed = identity(4);
  return pieces.flatMap((piece, index) => {
    if (Array.isArray(piece)) return piece;
    const whole = multiply(piece, owed);
    const diagonal = diagonalMatrix(index === last ? [0, 0, 0, 0] : cheapeningDiagonal(whole));
    owed = adjoint(diagonal);
    return twoQubitCalls(multiply(diagonal, whole), [0, 1], 'cx', U);
  });
}

/**
 * Any unitary on qubits 0 to n - 1, in `cx` and one-qubit gates, by the quantum Shannon
 * decomposition. It takes at most (22/48) 4^n - (3/2) 2^n + 5/3 CX for a generic one.
 */
export function unitaryCalls(matrix: Matrix): GateCall[] {
  if (matrix.rows === 2) return oneQubitCalls(matrix, 0, U);
  if (matrix.rows === 4) return twoQubitCalls(matrix, [0, 1], 'cx', U);
  const unitary = nearestUnitary(matrix);
  const calls = joined(piecesOf(unitary));
  const qubits = upTo(Math.log2(matrix.rows));
  const probe = probeState(qubits.length);
  const expected = evolved(probe, [call(matrixGate(unitary), qubits)]);
  const error = distanceUpToPhase(evolved(probe, calls), expected);
  if (!(error <= LARGEST_ERROR)) {
    throw new Error(`The decomposition of a gate on ${qubits.length} qubits is off by ${error}.`);
  }
  return calls;
}
