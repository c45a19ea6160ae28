import type { Matrix } from '@shotyard/linalg';
import { eulerCalls } from './euler-calls.ts';
import type { Gate, GateCall } from './gate.ts';
import { once } from './once.ts';

/** An empty gate has size 1, since expanding a call of it is work too. */
export function customGate(
  name: string,
  numQubits: number,
  numParams: number,
  body: readonly GateCall[],
): Gate {
  const size = body.reduce((total, { gate }) => total + gate.size, 0);
  return {
    name,
    numQubits,
    numParams,
    isCustom: true,
    size: Math.max(size, 1),
    definition: () => body,
  };
}

/** The caller has checked that the matrix is a unitary on a whole number of qubits. */
export function matrixGate(matrix: Matrix, name: string = 'unitary'): Gate {
  const numQubits = Math.log2(matrix.rows);
  const definition = numQubits <= 1 ? once(() => eulerCalls(matrix)) : undefined;
  return { name, numQubits, numParams: 0, size: 1, matrix: () => matrix, definition };
}
