import {
  UnsupportedGate,
  isDynamic,
  isStandard,
  standardGate,
  unroll,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import type { Abilities, Refusal } from '@shotyard/engines';

const GLOBAL_PHASE = standardGate('gphase');

function withoutGlobalPhase(operations: readonly Operation[]): Operation[] {
  return operations
    .filter((operation) => operation.kind !== 'gate' || operation.gate !== GLOBAL_PHASE)
    .map((operation) => {
      if (operation.kind === 'while') {
        return { ...operation, body: withoutGlobalPhase(operation.body) };
      }
      if (operation.kind !== 'if') return operation;
      const then = withoutGlobalPhase(operation.then);
      return { ...operation, then, otherwise: withoutGlobalPhase(operation.otherwise) };
    });
}

/** No measurement can see a global phase, so a backend need not have one. */
function inGates(circuit: Circuit, names: readonly string[]): Circuit | Refusal {
  try {
    const { operations } = unroll(
      circuit,
      (gate) => gate === GLOBAL_PHASE || (isStandard(gate) && names.includes(gate.name)),
    );
    return { ...circuit, operations: withoutGlobalPhase(operations) };
  } catch (error) {
    if (!(error instanceof UnsupportedGate)) throw error;
    const needed = `it comes down to the gate ${quoted(error.gate.name)}`;
    return { refused: `${needed}, and the backend has only ${names.join(', ')}` };
  }
}

/** The circuit in the backend's own gates. What else it cannot do, its quote refuses. */
export function fitCircuit(circuit: Circuit, abilities: Abilities): Circuit | Refusal {
  if (!abilities.dynamicCircuits && isDynamic(circuit)) {
    return { refused: 'it has mid-circuit measurement, reset or classical control' };
  }
  return abilities.gates === 'any' ? circuit : inGates(circuit, abilities.gates);
}
