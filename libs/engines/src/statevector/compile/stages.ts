import { NO_WIRE, wiresChanged, type FusedGate } from './fused-gate.ts';

/** Below this width a gate's fixed costs outweigh its arithmetic, so all is one stage. */
const NARROWEST_STAGE = 9;

export interface Stage<Gate = FusedGate> {
  /** They join the state, in |0>, before the gates. */
  readonly newWires: number[];
  readonly gates: Gate[];
}

/**
 * Puts off each wire's entry into the state until all that can run without it has run. A gate costs
 * half as much for each wire that is still outside.
 */
export function inStages<Gate extends FusedGate>(
  gates: readonly Gate[],
  present: readonly number[],
  numWires: number,
): Stage<Gate>[] {
  const stages: Stage<Gate>[] = [{ newWires: [], gates: [] }];
  // For each wire, the stage of the last gate that changes it, and of the last that uses it.
  const changedIn = new Array<number>(numWires).fill(-1);
  const usedIn = new Array<number>(numWires).fill(0);
  let width = 0;
  for (const wire of present) {
    if (wire === NO_WIRE) continue;
    changedIn[wire] = 0;
    width++;
  }
  for (const gate of gates) {
    const entering = gate.wires.filter((wire) => changedIn[wire] < 0);
    width += entering.length;
    if (entering.length > 0 && width > NARROWEST_STAGE) stages.push({ newWires: [], gates: [] });
    for (const wire of entering) {
      changedIn[wire] = stages.length - 1;
      stages[stages.length - 1].newWires.push(wire);
    }
    let stage = 0;
    for (const wire of gate.wires) stage = Math.max(stage, changedIn[wire]);
    for (const wire of wiresChanged(gate)) stage = Math.max(stage, usedIn[wire]);
    stages[stage].gates.push(gate);
    for (const wire of gate.wires) usedIn[wire] = Math.max(usedIn[wire], stage);
    for (const wire of wiresChanged(gate)) changedIn[wire] = stage;
  }
  return stages.filter((stage) => stage.gates.length > 0);
}
