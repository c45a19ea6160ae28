import { call, standardGate, type GateCall } from '@shotyard/circuit';
import { identity, type Matrix } from '@shotyard/linalg';
import {
  canonicalCircuit,
  entanglerCount,
  pairFollowedBy,
  type Entangler,
} from './canonical-circuits.ts';
import { applyOnQubit, multiplyInto } from './four-by-four.ts';
import { oneQubitCalls, type BasisGates } from './one-qubit.ts';
import { distanceUpToPhase } from './phase-distance.ts';
import { rotationMatrix } from './rotation.ts';
import { kakDecomposition, WEYL_TOLERANCE, weylCoordinates } from './weyl-coordinates.ts';

/** In time: `locals[0]`, the entangler on qubits (0, 1) with `params[0]`, `locals[1]`, and so on. */
export interface TwoQubitSteps {
  /** The 2 x 2 matrices on qubit 0 and on qubit 1. One pair more than there are entanglers. */
  readonly locals: readonly (readonly [Matrix, Matrix])[];
  /** For each entangler, nothing or one angle in (0, pi/2]. */
  readonly params: readonly (readonly number[])[];
}

/** Each of three coordinates may have been moved by the tolerance. */
const LARGEST_ERROR = 4 * WEYL_TOLERANCE;

const IDENTITY = identity(4).data;
const product = new Float64Array(32);
const earlier = new Float64Array(32);

/** The fewest entanglers for a 4 x 4 unitary: as many as `twoQubitSteps` gives, found sooner. */
export function twoQubitCost(matrix: Matrix, entangler: Entangler): number {
  return entanglerCount(weylCoordinates(matrix), entangler);
}

function errorOf({ locals, params }: TwoQubitSteps, entangler: Entangler, goal: Matrix): number {
  const gate = standardGate(entangler);
  product.set(IDENTITY);
  for (let k = 0; k < locals.length; k++) {
    if (k > 0) {
      earlier.set(product);
      multiplyInto(product, gate.matrix!(params[k - 1]).data, earlier);
    }
    applyOnQubit(product, locals[k][0].data, 0);
    applyOnQubit(product, locals[k][1].data, 1);
  }
  return distanceUpToPhase(product, goal.data);
}

/**
 * A 4 x 4 unitary, up to its phase, with the fewest entanglers. Qubit 0 is the less significant bit
 * of its indices. Every answer is multiplied out and compared with the matrix.
 */
export function twoQubitSteps(matrix: Matrix, entangler: Entangler): TwoQubitSteps {
  const { unitary, before, coordinates, after } = kakDecomposition(matrix);
  const { locals, params } = canonicalCircuit(coordinates, entangler);
  locals[0] = pairFollowedBy(before, locals[0]);
  locals[params.length] = pairFollowedBy(locals[params.length], after);
  const steps: TwoQubitSteps = {
    locals: locals.map((pair) => [rotationMatrix(pair[0]), rotationMatrix(pair[1])]),
    params,
  };
  const error = errorOf(steps, entangler, unitary);
  if (!(error <= LARGEST_ERROR)) {
    throw new Error(`The decomposition of a two-qubit gate is off by ${error}.`);
  }
  return steps;
}

/** `twoQubitSteps` as calls on two qubits, with the one-qubit gates in a basis. */
export function twoQubitCalls(
  matrix: Matrix,
  qubits: readonly number[],
  entangler: Entangler,
  basis: BasisGates,
): GateCall[] {
  const { locals, params } = twoQubitSteps(matrix, entangler);
  return locals.flatMap(([first, second], k) => [
    ...(k > 0 ? [call(entangler, qubits, params[k - 1])] : []),
    ...oneQubitCalls(first, qubits[0], basis),
    ...oneQubitCalls(second, qubits[1], basis),
  ]);
}
