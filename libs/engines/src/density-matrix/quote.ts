import {
  countOperations,
  isDynamic,
  splitFinalMeasurements,
  type GateCall,
} from '@shotyard/circuit';
import { sum } from '@shotyard/linalg';
import type { Quote, ShotOrValueWork } from '../backend.ts';
import { MAX_EXACT_BRANCHES } from '../dynamic/shares.ts';
import { bytesPerShot } from '../shots.ts';
import { SHOTS_AT_ONCE } from '../statevector/draw-shots.ts';
import { quoteTermGroups } from '../statevector/quote-groups.ts';
import { deepestFork, quote as quoteStatevector } from '../statevector/quote.ts';
import { withMatrixGates } from '../statevector/simulation.ts';
import { termGroups } from '../statevector/term-groups.ts';
import { readoutOf } from '../readout.ts';
import { channelSteps } from './channel-steps.ts';
import { WIDEST_TRANSFER } from './compile/transfers.ts';
import { readoutOfObservables } from './expectations.ts';
import { longestTiles } from './kernels/tiles.ts';
import { BYTES_PER_CALL, CACHED_BYTES, capacityFor, wiresRead } from './simulation.ts';
import { spareStates, stateBytes } from './state.ts';
import { countSteps, type StepCounts } from './step-counts.ts';
import { WIRES_PER_SLOT } from './wires.ts';

/** Measured on one core of an AMD EPYC with AVX-512. */
const SECONDS = {
  row: 10e-6,
  /** For each coefficient that a transfer on two qubits goes over. */
  coefficient: 0.6e-9,
  /** For each call of each branch, whatever the width. */
  call: 0.2e-6,
  /** To make a call's matrix and multiply it in. */
  matrix: 3e-6,
  compiledCall: 5e-6,
  measurement: 10e-6,
  shot: 40e-9,
  shotBit: 5e-9,
  /** For each coefficient that a node of the tree of bases writes. */
  contraction: 2.5e-9,
  node: 0.2e-6,
  term: 0.2e-6,
};

/** Quotes may not depend on the kernels, so they assume the widest vectors. */
const MOST_LANE_BITS = 3;

/** Custom gates are looked into only where that is quick. Otherwise they count as a whole. */
const MOST_UNROLLED = 100_000;

/** From this many positions on, a state has enough blocks to share among threads. */
const PARALLEL_WIDTH = 20;

/** Blocks in cache. */
const SCRATCH_BYTES = 64 * 2 ** 20;

/** A guess at how many ways a dynamic circuit's branches lay out the state for one run. */
const TYPICAL_LAYOUTS = 4;

const BYTES_PER_OPERATION = 400;

/** The heaviest run, all of it distinct dense gates on three qubits, with its matrices. */
const MOST_BYTES_OF_RUN = 2 ** 30;

function stateAndScratch(width: number): number {
  return stateBytes(width) + Math.min(64 * stateBytes(width), SCRATCH_BYTES);
}

/** Level k of the tree has a node for each choice of bases and outcomes that some shot makes. */
function basesSeconds(
  work: ShotOrValueWork & { kind: 'sample-in-bases' },
  levels: number,
  branches: number,
): number {
  let seconds = work.shots * work.qubits.length * SECONDS.shot;
  for (let level = 1; level < levels; level++) {
    const nodes = Math.min(branches * Math.min(3 ** level, work.settings) * 2 ** level, work.shots);
    seconds += nodes && nodes * (4 ** (levels - level) * SECONDS.contraction + SECONDS.node);
  }
  return seconds;
}

/** What it takes to read so many wires at the end of all branches. */
function readoutCost(
  work: ShotOrValueWork,
  numBits: number,
  wires: number,
  { branches }: StepCounts,
): { seconds: number; bytes: number } {
  if (work.kind === 'expectations') {
    const terms = work.observables.reduce((total, { terms }) => total + terms.length, 0);
    return { seconds: branches * terms * SECONDS.term, bytes: 0 };
  }
  const { shots } = work;
  const bytes = shots * (bytesPerShot(numBits) + 10) + 8 * Math.min(shots, SHOTS_AT_ONCE);
  if (work.kind === 'sample-in-bases') {
    // The quarter, the sixteenth and so on of the state come to a third of it.
    const tree = 40 * shots + stateBytes(wires) / 3;
    return { seconds: basesSeconds(work, wires / 2, branches), bytes: bytes + tree };
  }
  const tables = branches * (wires + 1) * 2 ** wires * SECONDS.contraction;
  return { seconds: tables + shots * (SECONDS.shot + numBits * SECONDS.shotBit), bytes };
}

/** Tiles are counted three times: their store doubles, and they are made from a matrix. */
function programBytes(calls: readonly GateCall[], branches: number): number {
  const tileBytes = (qubits: number): number => 3 * 8 * longestTiles(4 ** qubits);
  const channels = new Map<object, number>();
  let bytes = 0;
  for (const { gate } of calls) {
    const own = 'transfer' in gate || gate.numQubits > WIDEST_TRANSFER ? 2 : gate.numQubits;
    bytes += gate.size * (tileBytes(own) + BYTES_PER_CALL);
    if ('transfer' in gate) channels.set(gate, tileBytes(gate.numQubits));
    else if (own < gate.numQubits && !gate.control && gate.matrix) {
      channels.set(gate, 4 * 16 * 4 ** gate.numQubits);
    }
  }
  const shared = sum([...channels.values()]);
  return (
    Math.min(bytes, MOST_BYTES_OF_RUN) + Math.min(bytes * (branches - 1), CACHED_BYTES) + shared
  );
}

function quoteCone(work: ShotOrValueWork): Quote {
  const { circuit } = work;
  const { body, qubits, bits } = readoutOf(work);
  const readout =
    work.kind === 'expectations'
      ? readoutOfObservables(work.observables)
      : { qubits, bits, zQubits: qubits, xQubits: work.kind === 'sample' ? [] : qubits };
  const operations = countOperations(body);
  const plan = channelSteps(operations <= MOST_UNROLLED ? withMatrixGates(body) : body, readout);
  const kept = wiresRead(readout, plan.slots);
  const mostBranches = work.kind === 'expectations' ? MAX_EXACT_BRANCHES : Math.max(work.shots, 1);
  const counts = countSteps(plan, kept, mostBranches);
  const reading = readoutCost(work, qubits.length + bits.length, kept.length, counts);

  const width = capacityFor(plan.slots.size, MOST_LANE_BITS);
  const copies = Math.min(deepestFork(work, plan.steps), spareStates(width));
  const calls = plan.steps.flatMap((step) => (step.kind === 'gates' ? step.calls : []));

  // A sweep is compiled once for all its rows, but makes its matrices anew in each branch.
  const preparing =
    circuit.parameters.length > 0
      ? counts.calls * SECONDS.matrix
      : Math.min(counts.calls, TYPICAL_LAYOUTS * operations) *
        (SECONDS.matrix + SECONDS.compiledCall);
  const seconds =
    SECONDS.row +
    preparing +
    counts.calls * SECONDS.call +
    counts.coefficients * SECONDS.coefficient +
    counts.measurements * SECONDS.measurement +
    reading.seconds;
  return {
    seconds,
    memoryBytes:
      stateAndScratch(width) +
      (copies && copies * stateBytes(width)) +
      programBytes(calls, counts.branches) +
      operations * BYTES_PER_OPERATION +
      reading.bytes,
    parallel: width >= PARALLEL_WIDTH,
    splitShots: work.kind !== 'expectations' && counts.isSaturated,
  };
}

function quoteGroups(work: ShotOrValueWork): Quote {
  if (work.kind !== 'expectations') return quoteCone(work);
  const groups = termGroups(
    splitFinalMeasurements(work.circuit).body,
    work.observables,
    WIRES_PER_SLOT,
  );
  if (!groups) return quoteCone(work);
  return quoteTermGroups(groups, (observables) => quoteCone({ ...work, observables }));
}

export function quote(work: ShotOrValueWork): Quote {
  const own = quoteGroups(work);
  const { circuit } = work;
  if (circuit.operations.some(({ kind }) => kind === 'noise') || isDynamic(circuit)) return own;
  // Where there is nothing to average over, a state vector is the better tool at any size.
  const rival = quoteStatevector(work, 'double');
  return 'seconds' in rival ? { ...own, seconds: own.seconds + rival.seconds } : own;
}

export function maxQubits(memoryBytes: number): number {
  let qubits = 0;
  while (stateAndScratch(2 * (qubits + 1)) < memoryBytes) qubits++;
  return qubits;
}
