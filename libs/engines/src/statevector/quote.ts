import { countOperations, splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import type { Observable } from '@shotyard/quantum';
import type { Quote, Work } from '../backend.ts';
import { MAX_EXACT_BRANCHES, NEGLIGIBLE_PROBABILITY } from '../dynamic/shares.ts';
import { toSteps, type Step } from '../dynamic/steps.ts';
import { lightCone, shotSources, type Readout } from '../light-cone.ts';
import { SHOTS_AT_ONCE } from './draw-shots.ts';
import { supportOf } from './expectations.ts';
import type { Precision } from './kernels/kernels.ts';
import { spareStates, stateBytes } from './memory.ts';
import { CACHED_WEIGHT, capacityFor, withMatrixGates } from './simulation.ts';
import { countSteps, type StepCounts } from './step-counts.ts';

/** Measured on one core of an AMD EPYC with AVX-512, in double precision. */
const SECONDS = {
  row: 1.5e-6,
  /** To make a state, draw from it and free it. */
  draw: 10e-6,
  /** For each gate of each branch, whatever the width. */
  gate: 0.3e-6,
  compiledGate: 5e-6,
  /** For each amplitude that a plain gate goes over. */
  amplitude: 0.25e-9,
  measurement: 4e-6,
  shot: 40e-9,
  shotBit: 2e-9,
  shotInBases: 0.25e-6,
  node: 0.1e-6,
  term: 0.1e-6,
};

/** Quotes may not depend on the kernels, so they assume the widest vectors. */
const MOST_LANE_BITS = 4;

/** Custom gates are looked into only where that is quick. Otherwise they count as a whole. */
const MOST_UNROLLED = 100_000;

/** From this width on, a state has enough blocks to share among threads. */
const PARALLEL_WIDTH = 20;

/** Blocks in cache, tables of diagonals and of running sums. */
const SCRATCH_BYTES = 64 * 2 ** 20;

const BYTES_PER_COMPILED_GATE = 2000;
const BYTES_PER_OPERATION = 400;
const BYTES_PER_TERM = 300;

/** What it takes to read out the final states of all branches. */
interface ReadoutCost {
  readonly seconds: number;
  readonly bytes: number;
}

export function readoutOf(work: Work): Readout & { body: Circuit } {
  if (work.kind === 'sample') return shotSources(work.circuit);
  const qubits = work.kind === 'expectations' ? supportOf(work.observables) : work.qubits;
  return { body: splitFinalMeasurements(work.circuit).body, qubits, bits: [] };
}

function pauliCost(observables: readonly Observable[], counts: StepCounts): ReadoutCost {
  const xMasks = new Set<string>();
  let terms = 0;
  for (const observable of observables) {
    terms += observable.terms.length;
    for (const { letters, qubits } of observable.terms) {
      xMasks.add(qubits.filter((_, i) => letters[i] !== 'Z').join());
    }
  }
  const trips = 1 + xMasks.size + terms / 6;
  const seconds = trips * 2 ** counts.width * SECONDS.amplitude + terms * SECONDS.term;
  return { seconds: counts.branches * seconds, bytes: terms * BYTES_PER_TERM };
}

function shotCost(shots: number, numBits: number, counts: StepCounts): ReadoutCost {
  const tables = counts.branches * (SECONDS.draw + 4 * 2 ** counts.width * SECONDS.amplitude);
  const perShot = SECONDS.shot * Math.max(1, counts.width / 5) + numBits * SECONDS.shotBit;
  const bytes = shots * (Math.ceil(numBits / 8) + 4) + 8 * Math.min(shots, SHOTS_AT_ONCE);
  return { seconds: tables + shots * perShot, bytes };
}

/** Level k of the tree has a node for each choice of bases and outcomes that some shot makes. */
function basesSeconds(work: Work & { kind: 'sample-in-bases' }, counts: StepCounts): number {
  const levels = Math.min(work.qubits.length, counts.width);
  let seconds = work.shots * SECONDS.shotInBases;
  for (let level = 1; level <= levels; level++) {
    const nodes = Math.min(
      counts.branches * Math.min(3 ** level, work.settings) * 2 ** level,
      work.shots,
    );
    seconds += nodes * (5 * 2 ** (counts.width - level) * SECONDS.amplitude + SECONDS.node);
  }
  return seconds;
}

function readoutCost(work: Work, readout: Readout, counts: StepCounts, state: number): ReadoutCost {
  if (work.kind === 'expectations') return pauliCost(work.observables, counts);
  const cost = shotCost(work.shots, readout.qubits.length + readout.bits.length, counts);
  if (work.kind === 'sample') return cost;
  // The halves, quarters and so on of the state come to as much again.
  const bytes = cost.bytes + 8 * work.shots + 32 * Math.min(work.shots, SHOTS_AT_ONCE) + state;
  return { seconds: cost.seconds + basesSeconds(work, counts), bytes };
}

/** The most branches that can wait at once. */
export function deepestFork(work: Work, steps: readonly Step[]): number {
  const shares = work.kind === 'expectations' ? 1 / NEGLIGIBLE_PROBABILITY : work.shots;
  const forks = steps.filter(({ kind }) => kind === 'measure' || kind === 'reset').length;
  const repeats = forks > 0 && steps.some(({ kind }) => kind === 'turn');
  return Math.min(repeats ? Infinity : forks, Math.floor(Math.log2(Math.max(shares, 1))));
}

export function quote(work: Work, precision: Precision): Quote {
  const readout = readoutOf(work);
  const operations = countOperations(readout.body);
  const body = operations <= MOST_UNROLLED ? withMatrixGates(readout.body) : readout.body;
  const steps = toSteps(lightCone(body, readout));
  const mostBranches = work.kind === 'expectations' ? MAX_EXACT_BRANCHES : Math.max(work.shots, 1);
  const counts = countSteps(steps, mostBranches);

  const width = capacityFor(steps, MOST_LANE_BITS);
  const state = stateBytes(width, precision);
  const copies = Math.min(deepestFork(work, steps), spareStates(width, precision));
  const reading = readoutCost(work, readout, counts, state);
  const programBytes =
    Math.min(counts.weight * counts.branches, 2 * CACHED_WEIGHT) * BYTES_PER_COMPILED_GATE +
    operations * BYTES_PER_OPERATION;

  // A circuit with parameters is compiled once for all its rows, as far as programs are kept.
  const shared = work.circuit.parameters.length > 0 ? CACHED_WEIGHT : 0;
  const compiling =
    Math.max(0, Math.min(operations, counts.weight) - shared) * SECONDS.compiledGate;
  const running =
    counts.amplitudes * SECONDS.amplitude * (precision === 'single' ? 0.5 : 1) +
    counts.gates * SECONDS.gate +
    counts.measurements * SECONDS.measurement;
  return {
    seconds: SECONDS.row + compiling + running + reading.seconds,
    memoryBytes:
      state * (1 + copies) + Math.min(64 * state, SCRATCH_BYTES) + programBytes + reading.bytes,
    parallel: counts.width >= PARALLEL_WIDTH,
    splitShots: work.kind !== 'expectations' && counts.measurements > 0 && counts.isSaturated,
  };
}

export function maxQubits(memoryBytes: number): number {
  let width = 0;
  const needed = (state: number): number => state + Math.min(64 * state, SCRATCH_BYTES);
  while (needed(stateBytes(width + 1, 'double')) < memoryBytes) width++;
  return width;
}
