import { counted } from '../../counted.ts';
import { fail } from '../source-error.ts';
import type { Expression } from '../syntax/tree.ts';
import type { Duration } from '../values/value.ts';
import { evaluateQubits } from './evaluate.ts';
import type { Scope } from './scope.ts';

export function measureInto(
  bits: readonly number[],
  qubits: readonly number[],
  { circuit }: Scope,
): void {
  if (bits.length !== qubits.length) {
    fail(`Measuring ${counted(qubits.length, 'qubit')} takes as many bits, not ${bits.length}.`);
  }
  qubits.forEach((qubit, i) => circuit.emit({ kind: 'measure', qubit, bit: bits[i] }));
}

/** Each qubit once. No operands stand for all the qubits. */
function distinctQubits(operands: readonly Expression[], scope: Scope): readonly number[] {
  const { circuit } = scope;
  const parts =
    operands.length > 0
      ? operands.map((operand) => evaluateQubits(operand, scope).qubits)
      : [circuit.allQubits()];
  const isRegister =
    operands.length === 0 || (operands.length === 1 && operands[0].kind === 'name');
  for (const part of parts) circuit.spend(isRegister ? part.length : 3 * part.length);
  if (isRegister) return parts[0];
  const distinct = new Set<number>();
  for (const part of parts) for (const qubit of part) distinct.add(qubit);
  return [...distinct];
}

export function reset(operands: readonly Expression[], scope: Scope): void {
  for (const qubit of distinctQubits(operands, scope)) scope.circuit.emit({ kind: 'reset', qubit });
}

export function barrier(operands: readonly Expression[], scope: Scope): void {
  const qubits = distinctQubits(operands, scope);
  if (qubits.length > 0) scope.circuit.emit({ kind: 'barrier', qubits });
}

export function delay(
  { length, unit }: Duration,
  operands: readonly Expression[],
  scope: Scope,
): void {
  const duration = length.value;
  if (typeof duration === 'number' && duration < 0) fail('A delay cannot be negative.');
  scope.circuit.spend(length.weight);
  const qubits = distinctQubits(operands, scope);
  if (qubits.length > 0) scope.circuit.emit({ kind: 'delay', qubits, duration, unit });
}
