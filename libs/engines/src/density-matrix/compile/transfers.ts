import { evaluateAngle, gateMatrix, type Gate, type GateCall } from '@shotyard/circuit';
import type { Matrix } from '@shotyard/linalg';
import type { ChannelGate } from '../channel-steps.ts';
import { transferOfKraus } from '../transfer-matrix.ts';

/** What open angles depend on. */
export interface Arguments {
  readonly values: ArrayLike<number>;
  readonly bits?: Uint8Array;
}

/** A linear map on the Pauli coefficients of some slots. */
export interface Transfer {
  readonly slots: readonly number[];
  /** The matrix depends on the arguments. */
  readonly isOpen: boolean;
  /** Do not change the result. */
  matrix(args: Arguments): Float64Array;
}

/** A step of wide-gate.ts. The kernels take no part in it. */
interface WideStep {
  readonly slots: readonly number[];
  /** The gate to apply. Without one, the step is `signYs`. */
  readonly call?: GateCall;
}

export type Action = Transfer | WideStep;

/** A wider gate's transfer matrix takes too long to make, and too much memory to keep. */
export const WIDEST_TRANSFER = 3;

/** From I, Z, X, Y to matrix elements, as wide-gate.ts has them, and back. */
const TO_ELEMENTS = Float64Array.of(1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, -1, 1, -1, 0, 0);
const TO_PAULIS = TO_ELEMENTS.map((_, at) => TO_ELEMENTS[4 * (at % 4) + (at >> 2)] / 2);

export function isTransfer(action: Action): action is Transfer {
  return 'matrix' in action;
}

/** Unless it is open, the matrix is made once, when it is first asked for. */
export function transfer(
  slots: readonly number[],
  isOpen: boolean,
  make: Transfer['matrix'],
): Transfer {
  let known: Float64Array | undefined;
  return { slots, isOpen, matrix: isOpen ? make : (args) => (known ??= make(args)) };
}

export function unitaryOf(gate: Gate, params: GateCall['params'], args: Arguments): Matrix {
  const angles = params.map((angle) => evaluateAngle(angle, args.values, args.bits));
  return gateMatrix(gate, angles);
}

const parameterFree = new WeakMap<Gate, Float64Array>();

function transferOfCall({ gate, params }: GateCall, args: Arguments): Float64Array {
  if ('transfer' in gate) return (gate as ChannelGate).transfer();
  const matrix = parameterFree.get(gate) ?? transferOfKraus([unitaryOf(gate, params, args)]);
  if (gate.numParams === 0) parameterFree.set(gate, matrix);
  return matrix;
}

function wideActions(call: GateCall): Action[] {
  const slots = call.qubits;
  const onEach = (matrix: Float64Array): Transfer[] =>
    slots.map((slot) => transfer([slot], false, () => matrix));
  return [{ slots }, ...onEach(TO_ELEMENTS), { slots, call }, ...onEach(TO_PAULIS), { slots }];
}

/** A global phase comes to nothing. */
export function actionsOf(call: GateCall): Action | Action[] {
  const { gate, qubits, params } = call;
  if (qubits.length === 0) return [];
  if (qubits.length > WIDEST_TRANSFER && !('transfer' in gate)) return wideActions(call);
  const isOpen = params.some((angle) => typeof angle !== 'number');
  return transfer(qubits, isOpen, (args) => transferOfCall(call, args));
}
