import type { GateCall } from '@shotyard/circuit';
import type { ChannelSteps } from './channel-steps.ts';
import { stagesOf } from './compile/stages.ts';
import { isTransfer, type Action } from './compile/transfers.ts';
import { wiresOf, xWire, zWire } from './wires.ts';

/** A guess at how often a loop turns. */
const TYPICAL_TURNS = 4;

/** A wider state fits in no machine, and a longer run takes too long to put in stages. */
const MOST_SLOTS_STAGED = 20;
const MOST_CALLS_STAGED = 2000;

/** The cost of a transfer on so many slots, for each coefficient, where two slots cost 1. */
const TRANSFER_COSTS = [0, 0.5, 1, 2, 12, 40];

/** Of `signYs`, which comes before and after a wide gate. */
const SIGN_COST = 6;

/** To bring a new coefficient into memory, and to drop it. */
const ENTRY_COST = 3;

/** What running some steps comes to, over all their branches. */
export interface StepCounts {
  readonly calls: number;
  readonly measurements: number;
  /** Coefficients gone over, each weighted by the cost of its action. */
  readonly coefficients: number;
  readonly branches: number;
  /** Well before the end there are as many branches as there can be. */
  readonly isSaturated: boolean;
}

/** Without vectors, and for each target a product with every coefficient that the controls pass. */
function wideCost({ gate }: GateCall): number {
  const base = gate.control?.base ?? gate;
  if (!base.matrix) return gate.size;
  return (40 + 4 * 2 ** base.numQubits) / 2 ** (gate.numQubits - base.numQubits);
}

function costOf(action: Action): number {
  if (isTransfer(action)) return TRANSFER_COSTS[action.slots.length];
  return action.call ? wideCost(action.call) : SIGN_COST;
}

/** Follows the compiler's stages. `inside` holds the wires in the state, and is updated. */
function stagedCost(
  calls: readonly GateCall[],
  inside: Set<number>,
  kept: readonly number[],
  numSlots: number,
): number {
  let total = 0;
  for (const { newWires, gates, oldWires } of stagesOf(calls, [...inside], kept, 2 * numSlots)) {
    for (const wire of newWires) inside.add(wire);
    let cost = newWires.length > 0 ? ENTRY_COST : 0;
    for (const { action } of gates) cost += costOf(action);
    total += cost * 2 ** inside.size;
    for (const wire of oldWires) inside.delete(wire);
  }
  return total;
}

/** As if all wires were there throughout. A call is free if it fuses with the one before it. */
function roughCost(calls: readonly GateCall[], inside: Set<number>): number {
  const latest = new Map<number, GateCall>();
  let cost = ENTRY_COST;
  for (const call of calls) {
    const { gate, qubits } = call;
    for (const slot of qubits) inside.add(zWire(slot)).add(xWire(slot));
    const before = latest.get(qubits[0]);
    const fuses =
      qubits.length < 2 ||
      (before?.qubits.length === 2 && qubits.every((slot) => latest.get(slot) === before));
    if (fuses) continue;
    for (const slot of qubits) latest.set(slot, call);
    const isWide = qubits.length > 3 && !('transfer' in gate);
    cost += isWide
      ? 2 * SIGN_COST + qubits.length + wideCost(call)
      : gate.size * TRANSFER_COSTS[qubits.length];
  }
  return cost * 2 ** inside.size;
}

/** An estimate that makes no matrix. A measurement is taken to double the branches. */
export function countSteps(
  { steps, meters, slots }: ChannelSteps,
  wiresRead: readonly number[],
  mostBranches: number,
): StepCounts {
  const inside = new Set<number>();
  const everyWire = wiresOf([...slots.values()]);
  let [calls, measurements, coefficients, forks] = [0, 0, 0, 0];
  const loopEnds: number[] = [];
  for (const [at, step] of steps.entries()) {
    while (loopEnds.at(-1) === at) loopEnds.pop();
    if (step.kind === 'goto' && steps[at + 1]?.kind === 'turn') loopEnds.push(step.to);
    const turns = TYPICAL_TURNS ** loopEnds.length;
    const times = turns * Math.min(2 ** forks, mostBranches);
    if (step.kind === 'gates') {
      const size = step.calls.reduce((total, { gate }) => total + gate.size, 0);
      calls += times * size;
      const isStaged = slots.size <= MOST_SLOTS_STAGED && calls <= MOST_CALLS_STAGED;
      const kept = at === steps.length - 1 ? wiresRead : everyWire;
      coefficients +=
        times *
        (isStaged
          ? stagedCost(step.calls, inside, kept, slots.size)
          : roughCost(step.calls, inside));
    } else if (step.kind === 'measure') {
      const { slot, flips } = meters[step.qubit];
      const isMisread = flips[0] > 0 || flips[1] > 0;
      const isInDoubt = slot !== undefined && inside.has(zWire(slot));
      if (isInDoubt || isMisread) forks += turns;
      measurements += times;
      coefficients += times * ENTRY_COST * 2 ** inside.size;
      if (isInDoubt) inside.delete(xWire(slot));
      if (isInDoubt && !isMisread) inside.delete(zWire(slot));
    }
  }
  const branches = Math.min(2 ** forks, mostBranches);
  return {
    calls,
    measurements,
    coefficients,
    branches,
    isSaturated: 2 ** forks >= 16 * mostBranches,
  };
}
