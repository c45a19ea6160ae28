import type { GateCall, Noise } from '@shotyard/circuit';
import { oddsOf } from '../dynamic/noise-odds.ts';
import type { GateRun, Step } from '../dynamic/steps.ts';
import { shapeOf } from './compile/gate-shape.ts';
import { usualRun } from './noise/kraus-operators.ts';
import { joined } from './noise/timeline.ts';
import {
  addExposure,
  distinctTrajectories,
  NO_EXPOSURE,
  type Exposure,
} from './noise/trajectory-count.ts';
import { UncomputedQubits } from './uncomputed.ts';

/** A guess at how often a loop turns. */
const TYPICAL_TURNS = 4;

/** Gates and noise with nothing else between them, or else a measurement or reset in doubt. */
interface Stretch {
  readonly gates: number;
  readonly measurements: number;
  readonly amplitudes: number;
  readonly noise: Exposure;
  /** How often a shot comes here. */
  readonly turns: number;
  /** Uncertain measurements and resets before it. */
  readonly forks: number;
}

/** What one shot goes through. */
export interface Course {
  readonly stretches: readonly Stretch[];
  /** The most qubits whose values are in doubt at once. */
  readonly width: number;
  /** Of the runs of gates, each taken once. */
  readonly weight: number;
  readonly forks: number;
  /** Those of the forks that are measurements. */
  readonly measuredForks: number;
}

/** What a course comes to, over all its branches. */
export interface StepCounts extends Pick<Course, 'width' | 'weight'> {
  gates: number;
  measurements: number;
  /** Channels passed, and the times that one does something unusual. */
  sites: number;
  events: number;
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

function exposureTo({ channel }: Noise): Exposure {
  const outcomes = channel.paulis?.length ?? channel.kraus().length - 1;
  return { sites: 1, events: oddsOf(channel).bound, outcomes };
}

/** The gates and noise from `start` on, with each channel as its usual operator. */
function gatherRun(
  steps: readonly Step[],
  start: number,
  limit: number,
): { run: GateRun; noise: Exposure; end: number } {
  const runs: GateRun[] = [];
  let noise = NO_EXPOSURE;
  let end = start;
  for (; end < limit; end++) {
    const step = steps[end];
    if (step.kind === 'gates') runs.push(step);
    else if (step.kind !== 'noise') break;
    else {
      noise = addExposure(noise, exposureTo(step), 1);
      if (!step.channel.paulis) runs.push(usualRun(step));
    }
  }
  return { run: runs.length === 1 ? runs[0] : joined(runs), noise, end };
}

/**
 * An estimate that looks at no amplitude. A measurement or reset of a qubit in doubt is taken to
 * double the branches, bar the reset of one that seems uncomputed. The qubits `atHome` are in the
 * state whenever gates run.
 */
export function courseOf(steps: readonly Step[], atHome: Iterable<number> = []): Course {
  const live = new Set<number>();
  const stretches: Stretch[] = [];
  let [width, weight, forks, measuredForks] = [0, 0, 0, 0];
  const uncomputed = steps.some(({ kind }) => kind === 'reset')
    ? new UncomputedQubits()
    : undefined;
  const loopEnds: number[] = [];
  for (let at = 0; at < steps.length; at++) {
    while (loopEnds.at(-1) === at) loopEnds.pop();
    const [before, step] = [steps[at - 1], steps[at]];
    if (step.kind === 'turn' && before.kind === 'goto') loopEnds.push(before.to);
    const turns = TYPICAL_TURNS ** loopEnds.length;
    if (step.kind === 'gates' || step.kind === 'noise') {
      const { run, noise, end } = gatherRun(steps, at, loopEnds.at(-1) ?? steps.length);
      for (const qubit of atHome) live.add(qubit);
      const amplitudes = amplitudesOfRun(run.calls, live);
      uncomputed?.pass(run.calls);
      const gates = run.calls.reduce((total, { gate }) => total + gate.size, 0);
      stretches.push({ gates, measurements: 0, amplitudes, noise, turns, forks });
      weight += Math.max(gates, run.weight);
      width = Math.max(width, live.size);
      at = end - 1;
    } else if (step.kind === 'measure' || step.kind === 'reset') {
      const measurements = Number(live.delete(step.qubit));
      const amplitudes = measurements && 8 * 2 ** live.size;
      const events = step.kind === 'measure' && step.flips ? Math.max(...step.flips) : 0;
      const noise = events > 0 ? { sites: 1, events, outcomes: 1 } : NO_EXPOSURE;
      stretches.push({ gates: 0, measurements, amplitudes, noise, turns, forks });
      const isUncomputed = uncomputed?.settle(step.qubit);
      if (step.kind === 'measure' || !isUncomputed) forks += measurements * turns;
      if (step.kind === 'measure') measuredForks += measurements * turns;
    }
  }
  return { stretches, width, weight, forks, measuredForks };
}

/** The places within a stretch at which its branches are counted, for their mean. */
const SAMPLED_AT = [0.2, 0.5, 0.8];

/** With `shots` of Infinity every branch is followed, up to `mostBranches`. */
export function countSteps(course: Course, shots: number, mostBranches = shots): StepCounts {
  const branchesAt = (forks: number, exposure: Exposure): number => {
    const trajectories =
      shots === Infinity ? 2 ** exposure.sites : distinctTrajectories(exposure, shots);
    return Math.min(2 ** forks * trajectories, mostBranches);
  };
  const totals = { gates: 0, measurements: 0, sites: 0, events: 0, amplitudes: 0 };
  let passed = NO_EXPOSURE;
  for (const { gates, measurements, amplitudes, noise, turns, forks } of course.stretches) {
    const parts = noise.sites > 0 ? SAMPLED_AT : [0];
    let times = 0;
    for (const part of parts) {
      times += (turns * branchesAt(forks, addExposure(passed, noise, part * turns))) / parts.length;
    }
    const branchesBefore = branchesAt(forks, passed);
    passed = addExposure(passed, noise, turns);
    totals.gates += times * gates;
    totals.measurements += times * measurements;
    totals.amplitudes += times * amplitudes;
    totals.sites += times * noise.sites;
    totals.events += times * noise.events + branchesAt(forks, passed) - branchesBefore;
  }
  const { width, weight, forks, measuredForks } = course;
  // A reset may be certain though it seems not to be, and then each shard would repeat all the work.
  const isSaturated = 2 ** measuredForks >= 16 * mostBranches;
  return { ...totals, width, weight, branches: branchesAt(forks, passed), isSaturated };
}
