import type { FusedGate } from './fused-gate.ts';

// What the gates that wait do to a wire, and so forbid later gates to do.
const READ = 1;
const CHANGED = 2;

/**
 * Calls `visit` on each gate in turn, saying whether it can run now. It can if `mayChange` accepts
 * its targets, and it commutes with all the gates before it that cannot.
 */
export function scanGates(
  gates: readonly FusedGate[],
  numWires: number,
  mayChange: (targets: readonly number[]) => boolean,
  visit: (gate: FusedGate, isReady: boolean) => void,
): void {
  const held = new Uint8Array(numWires);
  for (const gate of gates) {
    const { wires, targets } = gate;
    // The targets come first among the wires.
    const changed = gate.kind === 'diagonal' ? 0 : targets.length;
    let isReady = true;
    for (let i = 0; i < wires.length && isReady; i++) {
      isReady = held[wires[i]] < (i < changed ? READ : CHANGED);
    }
    isReady &&= changed === 0 || mayChange(targets);
    if (!isReady) {
      for (let i = 0; i < wires.length; i++) held[wires[i]] |= i < changed ? CHANGED : READ;
    }
    visit(gate, isReady);
  }
}

/** The gates that can run if only the wires marked 1 may change, and the gates that must wait. */
export function splitReady(
  gates: readonly FusedGate[],
  changeable: Uint8Array,
): { ready: FusedGate[]; waiting: FusedGate[] } {
  const ready: FusedGate[] = [];
  const waiting: FusedGate[] = [];
  scanGates(
    gates,
    changeable.length,
    (targets) => targets.every((wire) => changeable[wire]),
    (gate, isReady) => (isReady ? ready : waiting).push(gate),
  );
  return { ready, waiting };
}
