import { bytesPerShot } from '@shotyard/engines';
import { sum } from '@shotyard/linalg';
import { joinBytes } from '../execution/shots.ts';
import type { FinishedShard, Program, Reduction, Shard } from '../program.ts';
import { planPubs } from '../pubs/pub-shards.ts';
import { truncationOfPub } from '../results/truncation.ts';
import { bitArray } from '../sampler/bit-array.ts';
import { sampleBatch, scoreBatch, shotsIn, type Batch, type Score, type Taken } from './batches.ts';
import { prepare, type Experiment } from './prepare.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type QuantumVolumeInput,
  type QuantumVolumeResult,
} from './schema.ts';
import { judge, volumeOf } from './verdict.ts';

/**
 * The seeds are drawn in a stage of their own, so that they do not depend on how a backend's work
 * is cut. Scoring is apart from sampling, since a device's shard is run twice and may be long.
 */
type Task =
  | { readonly stage: 'draw' }
  | { readonly stage: 'sample'; readonly batches: readonly Batch[] }
  | { readonly stage: 'score'; readonly batches: readonly (Batch & Pick<Taken, 'data'>)[] };

/** The first seed, or an answer for each batch. */
type Answer = number | (Taken | Score[])[];

type Stage = readonly FinishedShard<Task, Answer>[];

/** Two jobs of 1,000 circuits share one with a chance of 2 in a billion. */
const FIRST_SEEDS = 1e12;

const COLUMNS = [
  'width',
  'heavyProbability',
  'stderr',
  'idealHeavyProbability',
  'sigma',
  'confidence',
  'verdict',
] as const;

/** For each width, the answers for its batches, in the order of the circuits. */
function byWidth<Part extends Taken | Score[]>(stage: Stage): Part[][] {
  const parts: Part[][] = [];
  for (const { task, partial } of stage) {
    if (task.stage === 'draw') continue;
    task.batches.forEach(({ pub }, i) => (parts[pub] ??= []).push((partial as Part[])[i]));
  }
  return parts;
}

function shotsByWidth(sampled: Stage): Uint8Array[] {
  return byWidth<Taken>(sampled).map((parts) => joinBytes(parts.map(({ data }) => data)));
}

function planSampling({ widths }: Experiment, firstSeed: number): Shard<Task>[] {
  return planPubs(widths.map(({ sampling }) => sampling)).map((shard) => ({
    ...shard,
    task: { stage: 'sample', batches: shard.task.map((piece) => ({ ...piece, firstSeed })) },
  }));
}

function planScoring({ widths }: Experiment, firstSeed: number, sampled: Stage): Shard<Task>[] {
  const shots = shotsByWidth(sampled);
  return planPubs(widths.map(({ scoring }) => scoring)).map((shard) => {
    const batches = shard.task.map(({ pub, start, end }) => {
      const { rowBytes } = widths[pub].scoring;
      const data = shots[pub].subarray(start * rowBytes, end * rowBytes);
      return { pub, start, end, firstSeed, data };
    });
    return { ...shard, task: { stage: 'score', batches } };
  });
}

function finish(
  { widths, circuits, shots }: Experiment,
  firstSeed: number,
  [sampled, scored]: readonly Stage[],
): Reduction<Task> {
  const taken = byWidth<Taken>(sampled);
  const results = byWidth<Score[]>(scored).map((parts, pub) => {
    const heavyProbabilities = parts.flat().map(({ heavyShots }) => heavyShots / shots);
    const idealHeavyProbabilities = parts.flat().map(({ idealProbability }) => idealProbability);
    const truncations = taken[pub].flatMap((part) => part.truncations);
    return {
      width: widths[pub].width,
      ...judge(heavyProbabilities),
      idealHeavyProbability: sum(idealHeavyProbabilities) / circuits,
      seeds: Array.from({ length: circuits }, (_, index) => firstSeed + index),
      heavyProbabilities,
      idealHeavyProbabilities,
      ...truncationOfPub(truncations, 1),
    };
  });
  const arrays = shotsByWidth(sampled).map((data, pub) => {
    const { width } = widths[pub];
    const shape = [circuits, shots, bytesPerShot(width)];
    return { name: `width${width}`, shape, data: bitArray(shotsIn(data, width), 0, width) };
  });
  return { result: { quantumVolume: volumeOf(results), widths: results }, arrays };
}

export const quantumVolume: Program<
  QuantumVolumeInput,
  Experiment,
  Task,
  Answer,
  QuantumVolumeResult
> = {
  name: 'quantum-volume',
  description: "Measures a backend's quantum volume by the heavy outputs of random circuits.",
  input: inputSchema,
  result: resultSchema,
  example,
  prepare,

  plan: () => [{ task: { stage: 'draw' }, memoryBytes: 0, parallel: false }],

  async run(experiment, task, context) {
    if (task.stage === 'draw') return context.random.integer(FIRST_SEEDS);
    const answers: Answer = [];
    if (task.stage === 'sample') {
      for (const batch of task.batches) answers.push(await sampleBatch(experiment, batch, context));
    } else {
      const { threads } = context;
      for (const batch of task.batches) answers.push(await scoreBatch(experiment, batch, threads));
    }
    return answers;
  },

  reduce(experiment, [[drawn], ...stages]) {
    const firstSeed = drawn.partial as number;
    if (stages.length === 0) return { shards: planSampling(experiment, firstSeed) };
    if (stages.length === 1) return { shards: planScoring(experiment, firstSeed, stages[0]) };
    return finish(experiment, firstSeed, stages);
  },

  table: ({ widths }) => ({
    columns: ['volume', ...COLUMNS],
    rows: widths.map((result) => [2 ** result.width, ...COLUMNS.map((name) => result[name])]),
  }),
};
