import type { Observable } from '@shotyard/quantum';
import type { Quote, Refusal, Work } from '../backend.ts';
import { MAX_EXACT_BRANCHES, NEGLIGIBLE_PROBABILITY } from '../dynamic/shares.ts';
import { readoutOf, refuseMixture } from '../readout.ts';
import { bytesPerShot } from '../shots.ts';
import { assess, spareStates } from './assess.ts';
import { moveSeconds, productSeconds, SECONDS } from './bound/prices.ts';
import type { Survey } from './bound/survey.ts';
import { batchSize } from './draw-shots.ts';
import { type MpsOptions } from './options.ts';
import { Plan } from './plan.ts';

/** From this bond on, the matrices have enough rows to share among threads. */
const PARALLEL_BOND = 256;

/** Replaced tensors come to about this much, or as much as the state, before they are collected. */
const GARBAGE_BYTES = 128 * 2 ** 20;

/** The sum of squares holds four tensors of its largest size, and as many wait to be collected. */
const SQUARES_COPIES = 8;

const BYTES_PER_OPERATION = 1000;
const BYTES_PER_TERM = 300;

/** What it takes to read out the final states of all branches. */
interface Reading {
  readonly seconds: number;
  readonly bytes: number;
}

/** Strings are taken to share the way from their first letter to their second, and no more. */
function pauliCost(observables: readonly Observable[], plan: Plan, survey: Survey): Reading {
  const { bonds } = survey;
  const upTo = new Float64Array(plan.width + 1);
  let largest = 1;
  for (let site = 0; site < plan.width; site++) {
    const step = 2 * productSeconds(bonds[site], bonds[site], 2 * bonds[site + 1]);
    upTo[site + 1] = upTo[site] + step + SECONDS.call;
    largest = Math.max(largest, bonds[site]);
  }
  const shared = new Map<number, number>();
  let seconds = upTo[plan.width];
  let count = 0;
  let longest = 0;
  for (const { terms } of observables) {
    count += terms.length;
    for (const { letters, qubits } of terms) {
      if (qubits.length < 2) continue;
      const [first, second, last] = [0, 1, -1].map((i) => plan.siteOf[qubits.at(i)!]);
      const key = 128 * first + letters.charCodeAt(0);
      const reached = shared.get(key) ?? first;
      shared.set(key, Math.max(reached, second));
      seconds += Math.max(upTo[second] - upTo[reached], 0) + upTo[last] - upTo[second];
      longest = Math.max(longest, qubits.length);
    }
  }
  const environments = Math.min(count, 3 * longest + 3);
  return {
    seconds: survey.branches * (seconds + count * SECONDS.term),
    bytes: count * BYTES_PER_TERM + environments * 16 * largest ** 2,
  };
}

function shotCost(shots: number, settings: number, numBits: number, survey: Survey): Reading {
  const { bonds, branches } = survey;
  const largest = bonds.reduce((most, bond) => Math.max(most, bond));
  const batch = Math.min(batchSize(largest), Math.max(shots / branches, 1));
  let perBatch = 0;
  let prefixes = 1;
  for (let site = 0; site < bonds.length - 1; site++) {
    if (bonds[site] === 1) prefixes = 1;
    perBatch += 2 * productSeconds(prefixes, bonds[site], 2 * bonds[site + 1]);
    perBatch += batch * SECONDS.shotSite * (settings > 1 ? 2 : 1);
    prefixes = Math.min(prefixes * (settings > 1 ? 6 : 2), batch);
  }
  return {
    seconds: (shots / batch) * perBatch,
    bytes: shots * (bytesPerShot(numBits) + 14) + 3 * 32 * Math.max(largest, 8) * Math.ceil(batch),
  };
}

function outcomeCost(outcomes: number, { bonds }: Survey): Reading {
  const width = bonds.length - 1;
  const largest = bonds.reduce((most, bond) => Math.max(most, bond));
  const batches = Math.ceil(outcomes / batchSize(largest));
  const batch = outcomes / Math.max(batches, 1);
  let perBatch = 0;
  for (let site = 0; site < width; site++) {
    perBatch += productSeconds(batch, bonds[site], 2 * bonds[site + 1]);
    perBatch += batch * (SECONDS.shotSite + bonds[site + 1] * SECONDS.entry);
  }
  return {
    seconds: batches * perBatch,
    bytes: outcomes * (bytesPerShot(width) + 8) + 3 * 32 * largest * Math.ceil(batch),
  };
}

/** Four copies of the chain are contracted at once, in memory b^4 and time b^5 for a bond b. */
function squaresCost({ bonds }: Survey): Reading {
  let seconds = 0;
  let largest = 1;
  for (let site = 0; site < bonds.length - 1; site++) {
    const [left, right] = [bonds[site], bonds[site + 1]];
    for (let done = 0; done < 4; done++) {
      seconds += 2 * productSeconds(left ** (3 - done) * right ** done, left, right);
    }
    seconds += 4 * right ** 4 * SECONDS.entry;
    largest = Math.max(largest, right);
  }
  return { seconds, bytes: SQUARES_COPIES * 16 * largest ** 4 };
}

function readingCost(work: Work, numBits: number, plan: Plan, survey: Survey): Reading {
  if (work.kind === 'expectations') return pauliCost(work.observables, plan, survey);
  if (work.kind !== 'probabilities') {
    return shotCost(work.shots, 'settings' in work ? work.settings : 1, numBits, survey);
  }
  const listed = outcomeCost(work.outcomes, survey);
  if (!work.sumOfSquares) return listed;
  const squares = squaresCost(survey);
  return { seconds: listed.seconds + squares.seconds, bytes: listed.bytes + squares.bytes };
}

export function quote(work: Work, options: MpsOptions): Quote | Refusal {
  const refusal = refuseMixture(work);
  if (refusal) return refusal;
  const readout = readoutOf(work);
  const plan = new Plan(readout.body, readout);
  const isAverage = work.kind === 'expectations';
  if (isAverage && plan.steps.some(({ kind }) => kind === 'noise')) {
    return {
      refused:
        'it follows noise along random trajectories, which give no exact values. ' +
        'A precision above 0 takes shots',
    };
  }
  const shots = 'shots' in work ? work.shots : 0;
  const mostBranches = isAverage ? MAX_EXACT_BRANCHES : Math.max(shots, 1);
  const { survey, approximate } = assess(plan, options, mostBranches);
  const { bonds, branches, stateBytes, workBytes } = survey;
  const numBits = readout.qubits.length + readout.bits.length;
  const reading = readingCost(work, numBits, plan, survey);
  const centring = branches * bonds.reduce((sum, bond) => sum + moveSeconds(bond) / 2, 0);

  const shares = isAverage ? 1 / NEGLIGIBLE_PROBABILITY : mostBranches;
  const copies = survey.mayFork ? Math.min(Math.floor(Math.log2(shares)), spareStates(survey)) : 0;
  const replaced = stateBytes + (work.kind === 'probabilities' ? reading.bytes : 0);
  const garbage = Math.max(stateBytes, Math.min(GARBAGE_BYTES, 64 * replaced));
  const planBytes = plan.operations * BYTES_PER_OPERATION;
  return {
    seconds: SECONDS.row + survey.seconds + centring + reading.seconds,
    memoryBytes: stateBytes * (1 + copies) + workBytes + garbage + planBytes + reading.bytes,
    parallel: bonds.some((bond) => bond >= PARALLEL_BOND),
    splitShots: 'shots' in work && survey.growsWithShots,
    ...(approximate && { approximate }),
  };
}
