import { call, controlled, standardGate } from '@shotyard/circuit';
import { fail } from '../fault.ts';
import type { Site } from '../lowering/instructions.ts';
import { emit } from '../lowering/scope.ts';
import type { Instruction } from '../records/records.ts';
import { controlStates } from './gate-request.ts';

/** The file does not say whether the ancillas may be dirty. In |0>, it makes no difference. */
export function lowerVChain(instruction: Instruction, { scope, qubits }: Site): void {
  const states = controlStates(instruction, qubits.length - 1);
  if (qubits.slice(states.length + 1).some((ancilla) => scope.build.used[ancilla])) {
    fail('The ancillas of an MCXVChain must be unused or just reset. Use MCXGate instead.');
  }
  emit(scope, call(controlled(standardGate('x'), states), qubits.slice(0, states.length + 1)));
}
