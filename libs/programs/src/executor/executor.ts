import type { NamedArray } from '@shotyard/formats';
import { joinBytes } from '../execution/shots.ts';
import type { Program, ShardContext } from '../program.ts';
import { mapRows, partsByPub, planPubs, runPieces, type Piece } from '../pubs/pub-shards.ts';
import { joinPieces, samplePiece, type Taken } from '../sampler/take-shots.ts';
import { prepare, type PreparedExecution } from './prepare.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type ExecutorInput,
  type ExecutorResult,
} from './schema.ts';
import { table } from './table.ts';

interface Executed extends Taken {
  /** The outputs of the elements whose first shots are in this piece. */
  readonly bits: Uint8Array;
}

async function executePiece(
  pub: PreparedExecution,
  piece: Piece,
  context: ShardContext,
): Promise<Executed> {
  const { parts, elements } = pub;
  const [start, end] = [Math.floor(piece.start / parts), Math.ceil(piece.end / parts)];
  const samples = mapRows({ ...piece, start, end }, (element) => elements.sample(element));
  const sweep = { ...pub.sweep, values: (element: number) => samples[element - start].values };
  const taken = await samplePiece({ ...pub, sweep }, piece, context);
  const begun = samples.slice(piece.start % parts === 0 ? 0 : 1);
  return { ...taken, bits: joinBytes(begun.map(({ bits }) => bits)) };
}

function outputsOf(
  { sweep, elements }: PreparedExecution,
  pieces: readonly Executed[],
): NamedArray[] {
  const all = joinBytes(pieces.map(({ bits }) => bits));
  return elements.outputs.map(({ name, shape, offset, size }) => {
    const data = new Uint8Array(sweep.rows * size);
    for (let element = 0; element < sweep.rows; element++) {
      const start = element * elements.numBits + offset;
      data.set(all.subarray(start, start + size), element * size);
    }
    return { name, shape: [...sweep.shape, ...shape], data };
  });
}

export const executor: Program<
  ExecutorInput,
  PreparedExecution[],
  Piece[],
  Executed[],
  ExecutorResult
> = {
  name: 'executor',
  description: "Runs circuits whose angles a samplex draws, as Qiskit's Executor does.",
  input: inputSchema,
  result: resultSchema,
  example,
  prepare,

  plan: (pubs) => planPubs(pubs.map(({ load }) => load)),

  run: (pubs, pieces, context) =>
    runPieces(pieces, (piece) => executePiece(pubs[piece.pub], piece, context)),

  reduce(pubs, [stage]) {
    const joined = partsByPub(stage).map((pieces, index) => {
      const { result, arrays } = joinPieces(pubs[index], index, pieces);
      const outputs = outputsOf(pubs[index], pieces);
      const listed = outputs.map(({ name, shape, data }) => ({ name, shape, values: data }));
      // A dot keeps these names apart from those of the registers.
      const named = outputs.map((output) => ({ ...output, name: `pub${index}.${output.name}` }));
      return { result: { ...result, outputs: listed }, arrays: [...arrays, ...named] };
    });
    return {
      result: { pubs: joined.map(({ result }) => result) },
      arrays: joined.flatMap(({ arrays }) => arrays),
    };
  },

  table,
};
