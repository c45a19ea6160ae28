import type { GateCall } from '@shotyard/circuit';
import type { Step } from '../dynamic/steps.ts';
import { shapeOf } from './compile/gate-shape.ts';

/** A guess at how often a loop turns. */
const TYPICAL_TURNS = 4;

/** What running some steps comes to, over all their branches. */
export interface StepCounts {
  /** The most qubits whose values are in doubt at once. */
  width: number;
  /** Of the runs of gates, each taken once. */
  weight: number;
  gates: number;
  measurements: number;
  /** Amplitudes gone over, each weighted by how its gate's cost compares with a plain one's. */
  amplitudes: number;
  branches: number;
  /** Well before the end there are as many branches as there can be. */
  isSaturated: boolean;
}

/**
 * Follows a run as the compiler would: known qubits stay out of the state, others enter when they
 * first meet another, and a gate runs before the qubits that it does not depend on have entered.
 * Gives the amplitudes gone over.
 */
function amplitudesOfRun(calls: readonly GateCall[], live: Set<number>): number {
  const startWidth = live.size;
  let entered = startWidth;
  /** The width at which each qubit's latest gate ran; 0 if it has yet to enter. */
  const widthAt = new Map<number, number>();
  let amplitudes = 0;
  for (const { gate, qubits } of calls) {
    const base = gate.control?.base ?? gate;
    const { kind, form } = shapeOf(base);
    const isDiagonal = kind === 'identity' || kind === 'phase' || kind === 'diagonal';
    const controls = qubits.slice(0, qubits.length - base.numQubits);
    const liveControls = controls.filter((qubit) => live.has(qubit)).length;
    if (liveControls === 0 && kind === 'flip') continue;
    for (const qubit of isDiagonal ? [] : qubits.slice(controls.length)) {
      if (!live.has(qubit)) widthAt.set(qubit, 0);
      live.add(qubit);
    }
    if (liveControls === 0 && kind === 'swap') continue;
    const involved = qubits.filter((qubit) => live.has(qubit));
    let width = 0;
    for (const qubit of involved) {
      const latest = widthAt.get(qubit) ?? startWidth;
      width = Math.max(width, latest === 0 && involved.length > 1 ? ++entered : latest);
    }
    for (const qubit of involved) widthAt.set(qubit, width);
    const dense = base.matrix ? 2 ** base.numQubits * (form === 'complex' ? 0.55 : 0.4) : base.size;
    amplitudes += (isDiagonal ? 0.25 : dense / 2 ** liveControls) * 2 ** width;
  }
  // The state is cleared, and comes through the cache at least once.
  return amplitudes + 12 * 2 ** live.size;
}

/**
 * An estimate that looks at no amplitude. A measurement of a qubit in doubt is taken to double the
 * branches. A reset is not, since it mostly meets a qubit that was measured or uncomputed.
 */
export function countSteps(steps: readonly Step[], mostBranches: number): StepCounts {
  const live = new Set<number>();
  let [width, weight, gates, measurements, amplitudes, forks] = [0, 0, 0, 0, 0, 0];
  const loopEnds: number[] = [];
  steps.forEach((step, at) => {
    while (loopEnds.at(-1) === at) loopEnds.pop();
    const before = steps[at - 1];
    if (step.kind === 'turn' && before.kind === 'goto') loopEnds.push(before.to);
    const turns = TYPICAL_TURNS ** loopEnds.length;
    const times = turns * Math.min(2 ** forks, mostBranches);
    if (step.kind === 'gates') {
      amplitudes += times * amplitudesOfRun(step.calls, live);
      const size = step.calls.reduce((total, { gate }) => total + gate.size, 0);
      gates += times * size;
      weight += Math.max(size, step.weight);
      width = Math.max(width, live.size);
    } else if ((step.kind === 'measure' || step.kind === 'reset') && live.delete(step.qubit)) {
      amplitudes += times * 8 * 2 ** live.size;
      measurements += times;
      if (step.kind === 'measure') forks += turns;
    }
  });
  const branches = Math.min(2 ** forks, mostBranches);
  const isSaturated = 2 ** forks >= 16 * mostBranches;
  return { width, weight, gates, measurements, amplitudes, branches, isSaturated };
}
