import type { Operation } from './circuit.ts';

/** The same operations on other qubits. */
export function relabel(
  operations: readonly Operation[],
  placeOf: (qubit: number) => number,
): Operation[] {
  return operations.map((operation) => {
    if ('qubits' in operation)
      return { ...operation, qubits: operation.qubits.map((qubit) => placeOf(qubit)) };
    if ('qubit' in operation) return { ...operation, qubit: placeOf(operation.qubit) };
    if (operation.kind === 'while') return { ...operation, body: relabel(operation.body, placeOf) };
    if (operation.kind !== 'if') return operation;
    return {
      ...operation,
      then: relabel(operation.then, placeOf),
      otherwise: relabel(operation.otherwise, placeOf),
    };
  });
}
