import { call, isStandard, type GateCall, type Operation } from '@shotyard/circuit';
import { standardTwin } from './standard-twin.ts';
import type { Target } from './target/target.ts';

const added = (step: GateCall): GateCall => ({ ...step, added: true });

/** Up to a phase, cz is rzz(pi/2) with an sdg on each qubit, and rzz is rxx between Hadamards. */
function czByTunable(step: GateCall, target: Target): GateCall[] {
  const [a, b] = step.qubits;
  const link = Math.max(a, b) < target.numQubits ? target.linksBetween(a, b).at(0) : undefined;
  if (!link) return [step];
  const onBoth = (name: string): GateCall[] => [a, b].map((qubit) => added(call(name, [qubit])));
  const basis = link.gate === 'rxx' ? onBoth('h') : [];
  return [...basis, call(link.gate, link.qubits, [Math.PI / 2]), ...basis, ...onBoth('sdg')];
}

/**
 * Operations on physical qubits, with those gates that the target lacks and that can be translated
 * where they stand made ready for `asWritten`. Whether the rest fits is not looked at.
 */
export function inPlace(operations: readonly Operation[], target: Target): Operation[] {
  return operations.flatMap((operation): Operation | Operation[] => {
    if (operation.kind === 'while') return { ...operation, body: inPlace(operation.body, target) };
    if (operation.kind === 'if') {
      const { then, otherwise } = operation;
      return { ...operation, then: inPlace(then, target), otherwise: inPlace(otherwise, target) };
    }
    if (operation.kind !== 'gate') return operation;
    const gate = standardTwin(operation.gate);
    if (!isStandard(gate) || target.basisGates.includes(gate.name)) return operation;
    if (gate.numQubits === 1) return added({ ...operation, gate });
    return gate.name === 'cz' && target.isTunable ? czByTunable(operation, target) : operation;
  });
}
