import type { GateCall } from '@shotyard/circuit';
import type { FusedGate } from '../../statevector/compile/fused-gate.ts';
import { inStages, type Stage } from '../../statevector/compile/stages.ts';
import { wiresOf } from '../wires.ts';
import { fuse } from './fuse.ts';
import { actionsOf, type Action } from './transfers.ts';

/** An action as the state vector's scheduler takes it. */
export interface WiredAction extends FusedGate {
  readonly action: Action;
}

export interface ClosingStage extends Stage<WiredAction> {
  /** They leave the state after the gates. */
  readonly oldWires: readonly number[];
}

function wired(action: Action): WiredAction {
  const wires = wiresOf(action.slots);
  return {
    kind: 'dense',
    form: 'complex',
    targets: wires,
    controls: [],
    wires,
    factors: [],
    action,
  };
}

/**
 * Orders a run so that each wire enters the state as late as it can, and leaves as early as it can
 * unless it is `kept`. Leaving is entering in reverse time. An action costs half as much for each
 * wire that is outside.
 */
export function stagesOf(
  calls: readonly GateCall[],
  present: readonly number[],
  kept: readonly number[],
  numWires: number,
): ClosingStage[] {
  const gates = fuse(calls.flatMap(actionsOf)).map(wired);
  const parts = inStages(gates.reverse(), kept, numWires).reverse();
  const needed = new Set([...kept, ...parts.flatMap(({ newWires }) => newWires)]);
  const inside = new Set(present.filter((wire) => needed.has(wire)));
  const oldWires = present.filter((wire) => !needed.has(wire));
  const stages: ClosingStage[] = [{ newWires: [], gates: [], oldWires }];
  for (const part of parts) {
    const opening = inStages(part.gates.reverse(), [...inside], numWires);
    for (const stage of opening) {
      for (const wire of stage.newWires) inside.add(wire);
      stages.push({ ...stage, oldWires: stage === opening.at(-1) ? part.newWires : [] });
    }
    for (const wire of part.newWires) inside.delete(wire);
  }
  return stages;
}
