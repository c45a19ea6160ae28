import type { Circuit, Operation } from './circuit.ts';
import { innerOperations } from './operands.ts';

function count(operations: readonly Operation[]): number {
  let total = 0;
  for (const operation of operations) {
    total +=
      operation.kind === 'gate' ? operation.gate.size : 1 + count(innerOperations(operation));
  }
  return total;
}

/** Operations once custom gates are expanded. An `if` or a `while` counts 1, and its blocks once. */
export function countOperations(circuit: Circuit): number {
  return count(circuit.operations);
}
