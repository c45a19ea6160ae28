import type { Circuit } from '@shotyard/circuit';
import {
  bytesPerShot,
  emptyShots,
  type Quote,
  type Refusal,
  type Shots,
  type Truncation,
} from '@shotyard/engines';
import type { Executor } from '../execution/executor.ts';
import type { Shard } from '../program.ts';
import { mapRows, planPubs, type Piece } from '../pubs/pub-shards.ts';
import type { KernelMethod, KernelWork, Overlaps } from './kernel-method.ts';

export type PricedMethod = KernelMethod & { readonly quote: Quote };

/** Probabilities come multiplied by 2^n, which overflows soon after. */
const MOST_EXACT_QUBITS = 1000;

function valuesOf({ rows, pairs }: KernelWork, index: number): Float64Array {
  const [row, column] = pairs.at(index);
  return Float64Array.from(rows[row].concat(rows[column]));
}

function planPairs({ rows, pairs }: KernelWork, quote: Quote, answerBytes: number): Shard<Piece>[] {
  const load = { rows: pairs.count, quote, rowBytes: answerBytes + 16 * rows[0].length };
  return planPubs([load]).map((shard) => ({ ...shard, task: shard.task[0] }));
}

function overlapsOf<Answer extends { readonly truncation?: Truncation }>(
  answers: readonly Answer[],
  valueOf: (answer: Answer) => number,
): Overlaps {
  const values = Float64Array.from(answers, valueOf);
  const weights = answers.flatMap(({ truncation }) => truncation?.discardedWeight ?? []);
  if (weights.length === 0) return { values };
  return { values, discardedWeight: weights.reduce((most, weight) => Math.max(most, weight)) };
}

function shareOfZeros({ count, numBits, data }: Shots): number {
  const stride = bytesPerShot(numBits);
  let zeros = 0;
  for (let shot = 0; shot < count; shot++) {
    let ones = 0;
    for (let byte = 0; byte < stride; byte++) ones |= data[shot * stride + byte];
    if (ones === 0) zeros++;
  }
  return zeros / count;
}

/** The chance that the compute-uncompute circuit gives all zeros. */
export function exactOverlaps(
  executor: Executor,
  circuit: Circuit,
  work: KernelWork,
): PricedMethod | Refusal {
  const { numQubits } = circuit;
  if (numQubits > MOST_EXACT_QUBITS) {
    return { refused: `beyond ${MOST_EXACT_QUBITS} qubits the kernel needs "shots"` };
  }
  const execution = executor.probabilities(circuit, { outcomes: 1, sumOfSquares: false });
  if ('refused' in execution) return execution;
  const outcomes = emptyShots(1, numQubits);
  return {
    quote: execution.quote,
    plan: () => planPairs(work, execution.quote, 8),
    async run(piece, { threads }) {
      const rows = mapRows(piece, (index) => ({ values: valuesOf(work, index), outcomes }));
      const answers = await execution.run(rows, threads);
      return overlapsOf(answers, ({ scaled }) => Math.min(1, scaled[0] / 2 ** numQubits));
    },
  };
}

/** The share of its shots that give all zeros. */
export function sampledOverlaps(
  executor: Executor,
  circuit: Circuit,
  work: KernelWork,
  shots: number,
): PricedMethod | Refusal {
  const execution = executor.sampling(circuit, shots, function* () {
    for (let index = 0; index < work.pairs.count; index++) yield valuesOf(work, index);
  });
  if ('refused' in execution) return execution;
  return {
    shots,
    quote: execution.quote,
    plan: () => planPairs(work, execution.quote, shots * bytesPerShot(circuit.numQubits)),
    async run(piece, { random, threads }) {
      const rows = mapRows(piece, (index) => {
        return { values: valuesOf(work, index), shots, random: random.fork(index) };
      });
      return overlapsOf(await execution.run(rows, threads), shareOfZeros);
    },
  };
}
