import type { Angle } from './angle.ts';
import type { Operation } from './circuit.ts';
import type { Classical } from './classical.ts';

/** The operations directly inside an `if` or a `while`. */
export function innerOperations(operation: Operation): readonly Operation[] {
  if (operation.kind === 'if') return operation.then.concat(operation.otherwise);
  return operation.kind === 'while' ? operation.body : [];
}

/** Each index that `indicesOf` gives for the inner operations, once. */
function gather(
  operation: Operation,
  indicesOf: (inner: Operation) => readonly number[],
): number[] {
  const indices = new Set<number>();
  for (const inner of innerOperations(operation)) {
    for (const index of indicesOf(inner)) indices.add(index);
  }
  return [...indices];
}

export function qubitsOf(operation: Operation): readonly number[] {
  if ('qubits' in operation) return operation.qubits;
  if ('qubit' in operation) return [operation.qubit];
  return gather(operation, qubitsOf);
}

/** Like `qubitsOf`, without those that only barriers and delays name. */
export function qubitsActedOn(operation: Operation): readonly number[] {
  const { kind } = operation;
  if (kind === 'barrier' || kind === 'delay') return [];
  return kind === 'if' || kind === 'while' ? gather(operation, qubitsActedOn) : qubitsOf(operation);
}

/** The bits that the operation may write. */
export function bitsWritten(operation: Operation): readonly number[] {
  if (operation.kind === 'gate' || operation.kind === 'noise') return [];
  if (operation.kind === 'measure') return [operation.bit];
  if (operation.kind === 'assign') return operation.bits;
  return gather(operation, bitsWritten);
}

function expressionsOf(operation: Operation): readonly (Angle | Classical)[] {
  switch (operation.kind) {
    case 'gate':
      return operation.params;
    case 'delay':
      return [operation.duration];
    case 'assign':
      return [operation.value];
    case 'if':
    case 'while':
      return [operation.condition, ...innerOperations(operation).flatMap(expressionsOf)];
    default:
      return [];
  }
}

/** The bits that the operation's conditions, values and angles may read. */
export function bitsRead(operation: Operation): readonly number[] {
  const expressions = expressionsOf(operation);
  if (expressions.every((part) => typeof part === 'number')) return [];
  const bits = new Set<number>();
  // Iteration reaches what is added on the way, and each shared part once.
  const parts = new Set(expressions);
  for (const part of parts) {
    if (typeof part === 'number') continue;
    if (part.kind === 'bits') part.bits.forEach((bit) => bits.add(bit));
    else if (part.kind === 'stored') parts.add(part.value);
    else if (part.kind === 'binary') parts.add(part.left).add(part.right);
    else if ('operand' in part) parts.add(part.operand);
  }
  return [...bits];
}
