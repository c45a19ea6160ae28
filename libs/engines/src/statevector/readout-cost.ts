import type { Observable } from '@shotyard/quantum';
import type { Work } from '../backend.ts';
import type { Readout } from '../light-cone.ts';
import { bytesPerShot } from '../shots.ts';
import { SHOTS_AT_ONCE } from './draw-shots.ts';
import { SECONDS } from './seconds.ts';
import type { StepCounts } from './step-counts.ts';

const BYTES_PER_TERM = 300;

/** What it takes to read out the final states of all branches. */
interface ReadoutCost {
  readonly seconds: number;
  readonly bytes: number;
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
  const bytes = shots * (bytesPerShot(numBits) + 4) + 8 * Math.min(shots, SHOTS_AT_ONCE);
  return { seconds: tables + shots * perShot, bytes };
}

function probabilityCost(work: Work & { kind: 'probabilities' }, counts: StepCounts): ReadoutCost {
  const { numQubits } = work.circuit;
  const squares = work.sumOfSquares ? 4 * 2 ** counts.width * SECONDS.amplitude : 0;
  const perOutcome = SECONDS.shot + numQubits * SECONDS.shotBit;
  return {
    seconds: SECONDS.draw + squares + work.outcomes * perOutcome,
    bytes: work.outcomes * (bytesPerShot(numQubits) + 8),
  };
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

export function readoutCost(
  work: Work,
  readout: Readout,
  counts: StepCounts,
  state: number,
): ReadoutCost {
  if (work.kind === 'expectations') return pauliCost(work.observables, counts);
  if (work.kind === 'probabilities') return probabilityCost(work, counts);
  const cost = shotCost(work.shots, readout.qubits.length + readout.bits.length, counts);
  if (work.kind === 'sample') return cost;
  // The halves, quarters and so on of the state come to as much again.
  const bytes = cost.bytes + 8 * work.shots + 32 * Math.min(work.shots, SHOTS_AT_ONCE) + state;
  return { seconds: cost.seconds + basesSeconds(work, counts), bytes };
}
