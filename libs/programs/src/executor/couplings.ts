import { innerOperations, type Circuit, type Operation } from '@shotyard/circuit';
import type { Abilities, Refusal } from '@shotyard/engines';

function* wideGates(operations: readonly Operation[]): Generator<readonly number[]> {
  for (const operation of operations) {
    if (operation.kind === 'gate' && operation.qubits.length > 1) yield operation.qubits;
    else yield* wideGates(innerOperations(operation));
  }
}

/**
 * A template must need no routing. The swaps would not be twirled, and would move a qubit away from
 * the readout and the noise that other PUBs measure for it.
 */
export function whyNotCoupled(template: Circuit, { couplingMap }: Abilities): Refusal | undefined {
  if (!couplingMap) return undefined;
  const pairs = new Set(couplingMap.flatMap(([from, to]) => [`${from},${to}`, `${to},${from}`]));
  for (const qubits of wideGates(template.operations)) {
    if (pairs.has(qubits.join())) continue;
    const misfit = `a gate joins the qubits ${qubits.join(', ')}, which are no coupled pair`;
    return { refused: `${misfit}. Transpile for the device before the samplex is built` };
  }
  return undefined;
}
