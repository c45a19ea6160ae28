import { InputError, quoted } from '@shotyard/contracts';
import { bytesPerShot, type Shots, type Truncation } from '@shotyard/engines';
import { joinBytes, sliceShots } from '../execution/shots.ts';
import { modelCircuit } from '../library/quantum-volume.ts';
import type { ShardContext } from '../program.ts';
import type { Piece } from '../pubs/pub-shards.ts';
import { truncationsOf } from '../results/truncation.ts';
import { countHeavy, heavyOutputs } from './heavy-outputs.ts';
import type { Experiment } from './prepare.ts';

/** Some circuits of the width at position `pub`. Circuit i has the seed `firstSeed + i`. */
export interface Batch extends Piece {
  readonly firstSeed: number;
}

export interface Taken {
  /** The shots of one circuit after another. */
  readonly data: Uint8Array;
  readonly truncations: (Truncation | undefined)[];
}

export interface Score {
  readonly heavyShots: number;
  readonly idealProbability: number;
}

export function shotsIn(data: Uint8Array, width: number): Shots {
  return { count: data.length / bytesPerShot(width), numBits: width, data };
}

export async function sampleBatch(
  { widths, shots, job }: Experiment,
  { pub, start, end, firstSeed }: Batch,
  { random, threads }: ShardContext,
): Promise<Taken> {
  const { width, executor } = widths[pub];
  const answers: Shots[] = [];
  for (let index = start; index < end; index++) {
    const seed = firstSeed + index;
    const circuit = job.withNoise(modelCircuit({ width, seed, measured: true }));
    const execution = executor.sampling(circuit, shots);
    if ('refused' in execution) {
      const message = `Backend ${quoted(executor.backend.name)} cannot run the circuit with the seed ${seed}: ${execution.refused}.`;
      throw InputError.at(['input', 'widths', pub], message);
    }
    const row = { values: new Float64Array(), shots, random: random.fork(pub, index) };
    answers.push(...(await execution.run([row], threads)));
  }
  return { data: joinBytes(answers.map(({ data }) => data)), truncations: truncationsOf(answers) };
}

export async function scoreBatch(
  { widths, shots }: Experiment,
  { pub, start, end, firstSeed, data }: Batch & Pick<Taken, 'data'>,
  threads: number,
): Promise<Score[]> {
  const { width } = widths[pub];
  const taken = shotsIn(data, width);
  const scores: Score[] = [];
  for (let index = start; index < end; index++) {
    const circuit = modelCircuit({ width, seed: firstSeed + index, measured: false });
    const heavy = await heavyOutputs(circuit, threads);
    const heavyShots = countHeavy(sliceShots(taken, (index - start) * shots, shots), heavy);
    scores.push({ heavyShots, idealProbability: heavy.idealProbability });
  }
  return scores;
}
