import type { GateCall } from '@shotyard/circuit';
import { shapeOf } from './compile/gate-shape.ts';

/** In place of a flip's qubits: a gate that no later one is known to undo. */
const FOR_GOOD = '';

/**
 * A guess, for quotes alone, at which qubits are ancillas that have been uncomputed: they were only
 * flipped, and each flip came again under the same controls.
 */
export class UncomputedQubits {
  readonly #changes = new Map<number, Set<string>>();

  pass(calls: readonly GateCall[]): void {
    for (const { gate, qubits } of calls) {
      const base = gate.control?.base ?? gate;
      const { kind } = shapeOf(base);
      if (kind === 'identity' || kind === 'phase' || kind === 'diagonal') continue;
      if (kind === 'flip' && base === gate) continue;
      const change = kind === 'flip' ? qubits.toSorted().join() : FOR_GOOD;
      for (const qubit of qubits.slice(qubits.length - base.numQubits)) {
        const changes = this.#changes.get(qubit) ?? new Set();
        if (change === FOR_GOOD || !changes.delete(change)) changes.add(change);
        this.#changes.set(qubit, changes);
      }
    }
  }

  /** At a measurement or reset: whether the qubit was uncomputed. It starts afresh. */
  settle(qubit: number): boolean {
    const isUncomputed = !this.#changes.get(qubit)?.size;
    this.#changes.delete(qubit);
    return isUncomputed;
  }
}
