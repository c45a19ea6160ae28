import {
  call,
  controlled,
  customGate,
  gateMatrix,
  parameter,
  standardGate,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import { fromRows, upTo, type Matrix } from '@shotyard/linalg';
import { damaged } from '../fault.ts';
import { isKind } from '../records/records.ts';
import { realsOf, unitaryOf } from './arrays.ts';
import { hamiltonianGate } from './evolution.ts';
import {
  controlStates,
  fixed,
  lazyGate,
  withOpenControls,
  type Applied,
  type GateRequest,
} from './gate-request.ts';
import { linearFunction, permutation } from './linear-functions.ts';
import { diagonal, multiplexedRotation, multiplexer } from './multiplexers.ts';
import { pauliRotation } from './pauli-products.ts';
import { STANDARD_CLASSES } from './standard-classes.ts';
import { basisPreparation } from './states.ts';

type Maker = (request: GateRequest) => Applied | undefined;

function multiControlled(base: string, { instruction, angle }: GateRequest): Applied {
  const states = controlStates(instruction, instruction.numQubits - 1);
  return { gate: controlled(standardGate(base), states), params: instruction.params.map(angle) };
}

/** Any qubit after the target is borrowed, and given back as it was. */
function recursiveX(request: GateRequest): Applied {
  const { gate } = multiControlled('x', request);
  const body = [call(gate, upTo(gate.numQubits))];
  return fixed(customGate('mcx_recursive', request.instruction.numQubits, 0, body));
}

/** |j> to the sum of exp(2 pi i j k / 2^n) |k>, so with its final swaps. */
function fourierCalls(numQubits: number): GateCall[] {
  const calls: GateCall[] = [];
  for (let high = numQubits - 1; high >= 0; high--) {
    calls.push(call('h', [high]));
    for (let low = high - 1; low >= 0; low--) {
      calls.push(call('cp', [high, low], [Math.PI * 2 ** (low - high)]));
    }
  }
  return calls.concat(upTo(numQubits >> 1).map((low) => call('swap', [low, numQubits - 1 - low])));
}

function fourier({ instruction: { numQubits } }: GateRequest): Applied {
  const size = (numQubits * (numQubits + 1)) / 2 + (numQubits >> 1);
  return fixed(lazyGate('qft', numQubits, size, () => fourierCalls(numQubits)));
}

function pauli({ instruction: { params }, work }: GateRequest): Applied {
  const [label] = params;
  if (!isKind(label, 'text') || /[^IXYZ]/.test(label.text)) damaged('a Pauli label is wrong');
  work.spend(4 * label.text.length);
  const body = [...label.text.toLowerCase()]
    .reverse()
    .flatMap((letter, qubit) => (letter === 'i' ? [] : [call(letter, [qubit])]));
  return fixed(customGate('pauli', label.text.length, 0, body));
}

function graphState({ instruction: { numQubits, params }, work }: GateRequest): Applied {
  const edges = realsOf(params[0], [numQubits, numQubits], work);
  work.spend(edges.length);
  const body = upTo(numQubits).map((qubit) => call('h', [qubit]));
  edges.forEach((edge, at) => {
    const [row, column] = [Math.floor(at / numQubits), at % numQubits];
    if (edge === 1 && row < column) body.push(call('cz', [row, column]));
  });
  return fixed(customGate('graph_state', numQubits, 0, body));
}

/** exp(-i v . sigma / 2) */
function rotationAbout([x, y, z]: readonly number[]): Matrix {
  const length = Math.hypot(x, y, z);
  if (length === 0) return gateMatrix(standardGate('id'), []);
  const [cos, sin] = [Math.cos(length / 2), Math.sin(length / 2) / length];
  // prettier-ignore
  return fromRows([
    [[cos, -z * sin], [-y * sin, -x * sin]],
    [[y * sin, -x * sin], [cos, z * sin]],
  ]);
}

const RV: Gate = { name: 'rv', numQubits: 1, numParams: 3, size: 1, matrix: rotationAbout };

/** RXX of one angle on every pair. */
function molmerSorensen({ instruction: { numQubits, params }, angle }: GateRequest): Applied {
  const define = (): GateCall[] =>
    upTo(numQubits).flatMap((high) =>
      upTo(high).map((low) => call('rxx', [low, high], [parameter(0)])),
    );
  const size = (numQubits * (numQubits - 1)) / 2;
  return { gate: lazyGate('ms', numQubits, size, define, 1), params: params.map(angle) };
}

const MAKERS = new Map(
  Object.entries<Maker>({
    UnitaryGate: ({ instruction: { params, numQubits }, work }) =>
      fixed(unitaryOf(params[0], numQubits, work)),
    MCXGate: (request) => multiControlled('x', request),
    MCXGrayCode: (request) => multiControlled('x', request),
    MCXRecursive: recursiveX,
    MCPhaseGate: (request) => multiControlled('p', request),
    MCU1Gate: (request) => multiControlled('p', request),
    QFTGate: fourier,
    PauliGate: pauli,
    GraphStateGate: graphState,
    RVGate: ({ instruction, angle }) => ({ gate: RV, params: instruction.params.map(angle) }),
    MSGate: molmerSorensen,
    StatePreparation: basisPreparation,
    PermutationGate: permutation,
    LinearFunction: linearFunction,
    DiagonalGate: diagonal,
    UCGate: multiplexer,
    UCRXGate: (request) => multiplexedRotation('x', request),
    UCRYGate: (request) => multiplexedRotation('y', request),
    UCRZGate: (request) => multiplexedRotation('z', request),
    HamiltonianGate: hamiltonianGate,
    PauliProductRotationGate: pauliRotation,
  }),
);

/** The gate of one of Qiskit's own classes, which the file knows by name alone. */
export function libraryGate(request: GateRequest): Applied | undefined {
  const { instruction, angle } = request;
  const name = STANDARD_CLASSES.get(instruction.name);
  if (!name) return MAKERS.get(instruction.name)?.(request);
  const closed = standardGate(name);
  const hasControls = name.startsWith('c');
  const states = hasControls ? controlStates(instruction, closed.numQubits - 1) : [];
  return { gate: withOpenControls(closed, states), params: instruction.params.map(angle) };
}
