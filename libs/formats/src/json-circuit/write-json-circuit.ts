import {
  evaluateAngle,
  gateMatrix,
  isStandard,
  unroll,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import type { JsonCircuit } from '@shotyard/contracts';
import { toRows } from '@shotyard/linalg';
import { UnwritableCircuit } from '../qasm/index.ts';

function writeOperation(operation: Operation): JsonCircuit['operations'][number] {
  if (operation.kind === 'reset') return { gate: 'reset', qubits: [operation.qubit] };
  if (operation.kind === 'barrier') return { gate: 'barrier', qubits: [...operation.qubits] };
  if (operation.kind !== 'gate')
    throw new UnwritableCircuit(
      `An operation of the kind ${operation.kind} cannot be written as JSON.`,
    );
  const qubits = [...operation.qubits];
  const params = operation.params.map((angle) => evaluateAngle(angle, []));
  if (isStandard(operation.gate))
    return { gate: operation.gate.name, qubits, ...(params.length > 0 && { params }) };
  return { gate: 'unitary', qubits, matrix: toRows(gateMatrix(operation.gate, params)) };
}

/** For gates, resets and barriers with no free parameter. It has no registers, and no delays. */
export function writeJsonCircuit(circuit: Circuit): JsonCircuit {
  const { operations } = unroll(circuit, (gate) => isStandard(gate) || !gate.definition);
  return {
    numQubits: circuit.numQubits,
    operations: operations.filter(({ kind }) => kind !== 'delay').map(writeOperation),
  };
}
