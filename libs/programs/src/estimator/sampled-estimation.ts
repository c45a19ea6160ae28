import { bytesPerShot, type Bases, type Refusal, type Shots } from '@shotyard/engines';
import { fromRows, identity } from '@shotyard/linalg';
import type { Executor } from '../execution/executor.ts';
import { shareOf } from '../execution/shots.ts';
import { shotParts } from '../pubs/pub-shards.ts';
import { truncationsOf } from '../results/truncation.ts';
import {
  emptyEstimates,
  type Estimates,
  type Estimation,
  type Findings,
  type Question,
  type SetRow,
} from './estimation.ts';
import type { MeasurementPlan } from './measurement-plan.ts';
import type { ShotPlan } from './shot-plan.ts';
import { estimateFromSums, sumShots } from './shot-statistics.ts';

const S = Math.SQRT1_2;
const LETTERS = 'ZXY';
/** For each of `LETTERS`, what takes its +1 eigenstate to |0>: I, H and H S^dagger. */
export const ROTATIONS = [
  identity(2),
  fromRows([
    [S, S],
    [S, -S],
  ]),
  fromRows([
    [S, [0, -S]],
    [S, [0, S]],
  ]),
];

const NO_SHOTS: Shots = { count: 0, numBits: 0, data: new Uint8Array() };

/** Leaves out the groups that have no shots. */
export function basesOf(
  plan: MeasurementPlan,
  counts: readonly number[],
  qubits: readonly number[],
  bitOf: ReadonlyMap<number, number>,
): Bases {
  const groups = plan.groups.filter((_, i) => counts[i] > 0);
  const choices = new Uint32Array(groups.length * qubits.length);
  groups.forEach(({ strings }, setting) => {
    for (const string of strings) {
      string.qubits.forEach((qubit, i) => {
        choices[setting * qubits.length + bitOf.get(qubit)!] = LETTERS.indexOf(string.letters[i]);
      });
    }
  });
  return { qubits, rotations: ROTATIONS, choices, shots: counts.filter((count) => count > 0) };
}

function estimatesOf(
  question: Question,
  { precision, plans }: ShotPlan,
  rows: readonly { set: number; sums: Float64Array }[],
): Estimates {
  const estimates = emptyEstimates(rows.length, question);
  rows.forEach(({ set, sums }, row) => {
    const { evs, stds } = estimateFromSums(plans[set], sums);
    // Only rounding can take an error past the precision.
    const bounded = stds.map((std) => Math.min(std, precision));
    estimates.evs.set(evs, row * evs.length);
    estimates.stds.set(bounded, row * evs.length);
  });
  return estimates;
}

/** Adds up each run of `parts` lists of sums. */
function joinParts(all: readonly Float64Array[], parts: number): Float64Array[] {
  return Array.from({ length: all.length / parts }, (_, row) =>
    all
      .slice(row * parts, (row + 1) * parts)
      .reduce((total, sums) => total.map((sum, i) => sum + sums[i])),
  );
}

export function sampledEstimation(
  executor: Executor,
  question: Question,
  shotPlan: ShotPlan,
): Estimation | Refusal {
  const { plans, work, seconds } = shotPlan;
  const { qubits, settings, shots } = work;
  // Multiples of the identity need no shot, but their circuit must still suit the backend.
  const priced = shots > 0 ? work : { qubits: [0], turned: [], settings: 1, shots: 1 };
  const asked = { ...priced, clifford: true, flips: qubits.map(question.readout) };
  const execution = executor.samplingInBases(question.circuit, asked, question.values);
  if ('refused' in execution) return execution;

  const { quote } = execution;
  const parts = shotParts(quote, shots);
  const partShots = Math.min(shots, Math.ceil(shots / parts) + settings);
  const shotBytes = partShots * bytesPerShot(qubits.length) + 4 * settings * qubits.length;
  const bitOf = new Map(qubits.map((qubit, bit) => [qubit, bit]));

  const run = async (rows: readonly SetRow[], threads: number): Promise<Findings> => {
    const shares = new Map<number, { counts: number[]; bases: Bases }>();
    const requests = rows.map((row) => {
      const { set, part } = row;
      if (!shares.has(set * parts + part)) {
        // Each group gives its odd shots to other parts than the one before.
        const counts = plans[set].groups.map(({ shots }, i) =>
          shareOf(shots, parts, (part + i) % parts),
        );
        shares.set(set * parts + part, {
          counts,
          bases: basesOf(plans[set], counts, qubits, bitOf),
        });
      }
      return { ...row, ...shares.get(set * parts + part)! };
    });
    const needed = requests.filter(({ bases }) => bases.shots.length > 0);
    const taken = needed.length > 0 ? await execution.run(needed, threads) : [];
    let next = 0;
    const answers = requests.map(({ bases }) =>
      bases.shots.length > 0 ? taken[next++] : NO_SHOTS,
    );
    const summed = requests.map(({ set, counts }, row) => {
      return { set, sums: sumShots(plans[set], counts, answers[row], bitOf) };
    });
    const truncations = truncationsOf(answers);
    if (parts === 1) return { ...estimatesOf(question, shotPlan, summed), truncations };
    return { ...emptyEstimates(0, question), sums: summed.map(({ sums }) => sums), truncations };
  };

  return {
    quote: {
      ...quote,
      seconds: (quote.seconds + seconds) / parts,
      memoryBytes: Math.max(quote.memoryBytes, shotBytes),
    },
    shotBytes,
    parts,
    run,
    conclude(findings, setOf) {
      if (parts === 1) return findings;
      const whole = joinParts(
        findings.flatMap(({ sums }) => sums!),
        parts,
      );
      return [
        estimatesOf(
          question,
          shotPlan,
          whole.map((sums, row) => ({ set: setOf(row), sums })),
        ),
      ];
    },
  };
}
