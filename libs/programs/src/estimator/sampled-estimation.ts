import type { Bases, Refusal } from '@shotyard/engines';
import { fromRows, identity } from '@shotyard/linalg';
import type { Executor } from '../execution/executor.ts';
import { bytesPerShot } from '../execution/shots.ts';
import { emptyEstimates, type Estimation, type Question } from './estimation.ts';
import type { MeasurementPlan } from './measurement-plan.ts';
import type { ShotPlan } from './shot-plan.ts';
import { estimateFromShots } from './shot-statistics.ts';

const S = Math.SQRT1_2;
const LETTERS = 'ZXY';
/** For each of `LETTERS`, what takes its +1 eigenstate to |0>: I, H and H S^dagger. */
const ROTATIONS = [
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

const NO_SHOTS = { count: 0, numBits: 0, data: new Uint8Array() };

function basesOf(
  { groups }: MeasurementPlan,
  qubits: readonly number[],
  bitOf: ReadonlyMap<number, number>,
): Bases {
  const choices = new Uint32Array(groups.length * qubits.length);
  groups.forEach(({ strings }, setting) => {
    for (const string of strings) {
      string.qubits.forEach((qubit, i) => {
        choices[setting * qubits.length + bitOf.get(qubit)!] = LETTERS.indexOf(string.letters[i]);
      });
    }
  });
  return { qubits, rotations: ROTATIONS, choices, shots: groups.map(({ shots }) => shots) };
}

export function sampledEstimation(
  executor: Executor,
  question: Question,
  { precision, plans, work, seconds }: ShotPlan,
): Estimation | Refusal {
  // Multiples of the identity need no shot, but their circuit must still suit the backend.
  const priced = work.shots > 0 ? work : { qubits: [0], turned: [], settings: 1, shots: 1 };
  const execution = executor.samplingInBases(question.circuit, priced);
  if ('refused' in execution) return execution;

  const { qubits, settings, shots } = work;
  const shotBytes = shots * bytesPerShot(qubits.length) + 4 * settings * qubits.length;
  const { quote } = execution;
  return {
    quote: {
      ...quote,
      seconds: quote.seconds + seconds,
      memoryBytes: Math.max(quote.memoryBytes, shotBytes),
    },
    shotBytes,
    async estimate(rows, threads) {
      const bitOf = new Map(qubits.map((qubit, bit) => [qubit, bit]));
      const bases: Bases[] = [];
      const requests = rows
        .filter(({ set }) => plans[set].shots > 0)
        .map((row) => ({
          ...row,
          bases: (bases[row.set] ??= basesOf(plans[row.set], qubits, bitOf)),
        }));
      const answers = requests.length > 0 ? await execution.run(requests, threads) : [];

      const estimates = emptyEstimates(rows.length, question);
      let next = 0;
      rows.forEach(({ set }, row) => {
        const taken = plans[set].shots > 0 ? answers[next++] : NO_SHOTS;
        const { evs, stds } = estimateFromShots(plans[set], taken, bitOf);
        // Only rounding can take an error past the precision.
        const bounded = stds.map((std) => Math.min(std, precision));
        estimates.evs.set(evs, row * evs.length);
        estimates.stds.set(bounded, row * evs.length);
      });
      return estimates;
    },
  };
}
