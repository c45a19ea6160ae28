import { bytesPerShot } from '@shotyard/engines';
import { LIMITS } from '@shotyard/contracts';
import { readSymbolSum, statedWidth } from '@shotyard/quantum';
import type { FinishedShard, Program, Reduction, Shard, ShardContext } from '../program.ts';
import { planPubs, runPieces, type Piece } from '../pubs/pub-shards.ts';
import { samplePiece } from '../sampler/take-shots.ts';
import { joinStrings, moveBits, samplesOf, type Samples } from './bitstrings.ts';
import { HAMILTONIAN } from './hamiltonian.ts';
import { checkWidth, keptShareOf, prepare, sectorsOf, type Problem } from './prepare.ts';
import { postSelect } from './recovery.ts';
import { registerBits } from './registers.ts';
import { bestOf, drawRound, tryBatch, type Batch, type Trial } from './rounds.ts';
import { JOB, samplerCounts } from './sampler-counts.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type SubspaceInput,
  type SubspaceResult,
} from './schema.ts';
import { needsOf, solve, type Solution } from './solve.ts';
import { dimensionOf, type Span } from './span.ts';
import { describeStates } from './states.ts';

type Notes = Pick<SubspaceResult, 'keptShare' | 'rounds'>;

/** The stages are one that gathers samples, one for each round of batches, and the final one. */
type Task =
  | { readonly kind: 'gather'; readonly pieces: Piece[] }
  | { readonly kind: 'batch'; readonly span: Span }
  /** Without a span, it is the input's. */
  | { readonly kind: 'final'; readonly span?: Span; readonly notes: Notes };

type Partial = Samples[] | Trial | Solution;
type Stage = readonly FinishedShard<Task, Partial>[];

/** Samples that the input lists are at hand in every process, so they are not stored again. */
async function gather(
  problem: Problem,
  pieces: Piece[],
  context: ShardContext,
): Promise<Samples[]> {
  const { source, input, hamiltonian, job } = problem;
  if (source.kind === 'job') {
    const samples = await samplerCounts(source.id, input, job);
    checkWidth(input, hamiltonian, samples.numBits, JOB);
    // Refuses a term on a qubit that the samples lack.
    if (statedWidth(hamiltonian) === undefined)
      readSymbolSum(hamiltonian, samples.numBits, HAMILTONIAN);
    return [samples];
  }
  if (source.kind !== 'circuit') return [];
  const { numBits, registers } = source.pub;
  return runPieces(pieces, async (piece) => {
    const { data } = await samplePiece(source.pub, piece, context);
    const all = samplesOf({ count: data.length / bytesPerShot(numBits), numBits, data });
    if (input.register === undefined) return all;
    return samplesOf(moveBits(all, registerBits(registers, input.register)), all.weights);
  });
}

function gathered({ source }: Problem, stage: Stage): Samples {
  if (source.kind === 'samples') return source.samples;
  const parts = stage.flatMap(({ partial }) => partial as Samples[]);
  if (parts.length === 1) return parts[0];
  return samplesOf(
    joinStrings(parts),
    parts.flatMap(({ weights }) => [...weights]),
  );
}

function batchesOf(stage: Stage): Batch[] {
  return stage.map(({ task, partial }) => ({
    ...(partial as Trial),
    span: (task as { span: Span }).span,
  }));
}

function nextStage(problem: Problem, [first, ...later]: readonly Stage[]): Reduction<Task> {
  const { input } = problem;
  const samples = gathered(problem, first);
  const rounds = later.map(batchesOf);
  const hasRounds = input.batches !== undefined || input.recovery !== undefined;
  if (hasRounds && rounds.length <= (input.recovery?.rounds ?? 0)) {
    const spans = drawRound(problem, samples, rounds);
    const shards = spans.map((span): Shard<Task> => {
      const { memoryBytes, parallel } = needsOf(problem, span, 1);
      return {
        task: { kind: 'batch', span },
        memoryBytes,
        parallel: parallel && spans.length === 1,
      };
    });
    return { shards };
  }
  const span = hasRounds
    ? bestOf(rounds.flat(), input.eigenvalues).span
    : drawRound(problem, samples, [])[0];
  const sectors = sectorsOf(input, samples.numBits);
  const history = rounds.map((batches) => ({
    dimensions: batches.map((batch) => dimensionOf(batch.span)),
    energies: batches.map(({ energy }) => energy),
  }));
  const notes = {
    keptShare: sectors.length > 0 ? keptShareOf(postSelect(samples, sectors), samples) : undefined,
    rounds: hasRounds ? history : undefined,
  };
  const task = { kind: 'final', span, notes } as const;
  return { shards: [{ task, ...needsOf(problem, span, input.eigenvalues) }], forget: true };
}

export const subspace: Program<SubspaceInput, Problem, Task, Partial, SubspaceResult> = {
  name: 'subspace',
  description:
    'Finds the lowest states of a Hamiltonian in the span of given or sampled bitstrings.',
  input: inputSchema,
  result: resultSchema,
  example,
  prepare,

  plan(problem) {
    const { source, input } = problem;
    if (source.kind === 'span') {
      const task = { kind: 'final', notes: { keptShare: source.keptShare } } as const;
      return [{ task, ...needsOf(problem, source.span, input.eigenvalues) }];
    }
    if (source.kind === 'circuit') {
      return planPubs([source.pub.load]).map((shard) => ({
        ...shard,
        task: { kind: 'gather', pieces: shard.task },
      }));
    }
    const memoryBytes = source.kind === 'job' ? 2 * LIMITS.earlierResultBytes : 0;
    return [{ task: { kind: 'gather', pieces: [] }, memoryBytes, parallel: false }];
  },

  async run(problem, task, context) {
    if (task.kind === 'gather') return gather(problem, task.pieces, context);
    if (task.kind === 'batch') return tryBatch(problem, task.span, context.threads);
    const span = task.span ?? (problem.source as { span: Span }).span;
    return solve(problem, span, true, context.threads);
  },

  reduce(problem, stages) {
    const [{ task, partial }] = stages.at(-1)!;
    if (task.kind !== 'final') return nextStage(problem, stages);
    const solution = partial as Solution;
    const { states, arrays } = describeStates(solution, problem.input.amplitudes);
    const { basis, values, residuals, nonzeros } = solution;
    return {
      result: {
        dimension: basis.count,
        energies: values,
        residuals,
        states,
        matrixEntries: nonzeros,
        ...task.notes,
      },
      arrays,
    };
  },

  table: ({ dimension, energies, residuals, states }) => ({
    columns: ['state', 'energy', 'residual', 'dimension', 'leadingBitstring'],
    rows: energies.map((energy, i) => [
      i,
      energy,
      residuals[i],
      dimension,
      states[i].bitstrings.at(0) ?? '',
    ]),
  }),
};
