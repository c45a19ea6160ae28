import { RandomStream, type Matrix } from '@shotyard/linalg';
import { customGate } from '../custom-gate.ts';
import { gateMatrix } from '../gate-matrix.ts';
import type { Circuit, Operation } from '../circuit.ts';
import type { Gate, GateCall } from '../gate.ts';
import { call, forwardTo, standardGate } from '../standard/standard-gates.ts';
import { unroll } from '../unroll.ts';

export const anglesFor = (gate: Gate): number[] =>
  [0.37, -1.21, 2.63, 4.1].slice(0, gate.numParams);

export function circuitOf(numQubits: number, operations: readonly Operation[]): Circuit {
  return { numQubits, numBits: 4, registers: [], parameters: [], operations };
}

export function matrixOfCalls(
  numQubits: number,
  calls: readonly GateCall[],
  values: readonly number[] = [],
): Matrix {
  return gateMatrix(customGate('all', numQubits, values.length, calls), values);
}

export function isElementary(gate: Gate): boolean {
  return ['u', 'cx', 'gphase'].some((name) => gate === standardGate(name));
}

export function elementaryCalls(root: GateCall): GateCall[] {
  return unroll(circuitOf(root.qubits.length, [root]), isElementary).operations as GateCall[];
}

/** The gate's matrix by way of u, cx and gphase, with its parameters bound last. */
export function unrolledMatrix(gate: Gate, values = anglesFor(gate)): Matrix {
  return matrixOfCalls(gate.numQubits, elementaryCalls(forwardTo(gate)), values);
}

/** A gate with no symmetry. */
export function randomGate(numQubits: number, seed: number): Gate {
  const random = new RandomStream(seed);
  const body = Array.from({ length: 4 * numQubits }, (_, step) => {
    const qubit = step % numQubits;
    const turn = call(
      'u',
      [qubit],
      [0, 1, 2].map(() => 7 * random.uniform()),
    );
    return numQubits === 1 ? [turn] : [turn, call('cx', [qubit, (qubit + 1) % numQubits])];
  });
  return customGate('random', numQubits, 0, [call('gphase', [], [seed]), ...body.flat()]);
}
