import {
  gateMatrix,
  isStandard,
  standardGate,
  unrollCall,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import {
  adjoint,
  identity,
  innerProduct,
  kronecker,
  maxDifference,
  multiply,
  scale,
  type Matrix,
} from '@shotyard/linalg';

// A Pauli is a number with two bits for each qubit of a gate, the first lowest: 1 for X, 2 for Z.
const SINGLE = ['id', 'x', 'z', 'y'].map((name) => gateMatrix(standardGate(name), []));
const PAULIS = [
  [identity(1)],
  SINGLE,
  SINGLE.flatMap((high) => SINGLE.map((low) => kronecker(high, low))),
];
/** Z comes before X and Y, since a device usually has it for nothing. */
const CHEAPEST_FIRST = [0, 2, 8, 10, 1, 4, 3, 12, 6, 9, 11, 14, 5, 7, 13, 15];

const TOLERANCE = 1e-10;
const QUARTER_TURN = Math.PI / 2;
/** Longer definitions are not looked into. */
const MOST_STEPS = 1000;

/** How a gate G on up to two qubits treats Paulis, whatever values its parameters take. */
interface Action {
  /** For each P, the Q with G P = Q G up to a phase, or -1. */
  readonly images: readonly number[];
  /** A P for which P G P is the inverse of G. */
  readonly mirror?: number;
}

const actions = new WeakMap<Gate, Map<string, Action>>();

function equalUpToPhase(left: Matrix, right: Matrix): boolean {
  const [re, im] = innerProduct(left, right).map((part) => part / left.rows);
  return Math.hypot(re, im) > 0.5 && maxDifference(scale(left, [re, im]), right) < TOLERANCE;
}

function commonAction(matrices: readonly Matrix[], numQubits: number): Action {
  const paulis = PAULIS[numQubits];
  const images = paulis.map((pauli) => {
    const moved = matrices.map((matrix) => multiply(multiply(matrix, pauli), adjoint(matrix)));
    return paulis.findIndex((image) => moved.every((one) => equalUpToPhase(one, image)));
  });
  const inverts = (pauli: Matrix): boolean =>
    matrices.every((one) => equalUpToPhase(multiply(multiply(pauli, one), pauli), adjoint(one)));
  const mirror = CHEAPEST_FIRST.find((pauli) => pauli < paulis.length && inverts(paulis[pauli]));
  return { images, mirror };
}

function isLeaf(gate: Gate): boolean {
  return isStandard(gate) || !gate.definition || (!!gate.matrix && gate.numParams === 0);
}

function unknownAction({ numQubits }: Gate): Action {
  return { images: PAULIS[numQubits].map((_, pauli) => (pauli === 0 ? 0 : -1)) };
}

/**
 * A standard gate is analytic in its angles, so what holds at two unremarkable values holds at all.
 * Only quarter turns, which may make it a Clifford gate, are taken as they are.
 */
function leafAction({ gate, params }: GateCall): Action {
  const fixed = params.map((angle) => {
    if (typeof angle !== 'number') return undefined;
    const offset = Math.abs(angle - QUARTER_TURN * Math.round(angle / QUARTER_TURN));
    return offset < TOLERANCE / 10 || !isStandard(gate) ? angle : undefined;
  });
  if (!isStandard(gate) && fixed.includes(undefined)) return unknownAction(gate);
  const known = actions.get(gate) ?? new Map<string, Action>();
  actions.set(gate, known);
  const key = fixed.join();
  if (!known.has(key)) {
    const matrices = (fixed.includes(undefined) ? [2, 11] : [2]).map((base) =>
      gateMatrix(
        gate,
        fixed.map((angle, i) => angle ?? Math.log(base + 3 * i)),
      ),
    );
    known.set(key, commonAction(matrices, gate.numQubits));
  }
  return known.get(key)!;
}

/** What becomes of a Pauli on qubits 0 and 1 in one step of a definition. */
function carry(pauli: number, step: GateCall): number {
  if (pauli < 0) return pauli;
  const own = step.qubits.reduce((all, qubit, i) => all | (letterOf(pauli, qubit) << (2 * i)), 0);
  const image = leafAction(step).images[own];
  if (image < 0) return image;
  return step.qubits.reduce(
    (all, qubit, i) => all ^ (letterOf(own ^ image, i) << (2 * qubit)),
    pauli,
  );
}

function actionOf(call: GateCall): Action {
  if (isLeaf(call.gate)) return leafAction(call);
  if (call.gate.size > MOST_STEPS) return unknownAction(call.gate);
  const steps = unrollCall({ ...call, qubits: [0, 1] }, isLeaf);
  return { images: PAULIS[2].map((_, pauli) => steps.reduce(carry, pauli)) };
}

/** The part of a Pauli on one of a gate's qubits. */
export function letterOf(pauli: number, position: number): number {
  return (pauli >> (2 * position)) & 3;
}

/**
 * The Paulis to put before and after a two-qubit gate that leave it as it is: all 16 for a Clifford
 * gate, and a subgroup otherwise.
 */
export function twirlsOf(call: GateCall): (readonly [before: number, after: number])[] {
  return actionOf(call).images.flatMap((after, before) =>
    after < 0 ? [] : [[before, after] as const],
  );
}

/** The Pauli that inverts a gate by standing on both sides of it: 0 if it is its own inverse. */
export function mirrorOf(call: GateCall): number | undefined {
  return call.qubits.length === 2 && isLeaf(call.gate) ? leafAction(call).mirror : undefined;
}
