import type { RandomStream } from '@shotyard/linalg';
import type { Shots } from '../backend.ts';
import { channelTable, type ChannelTable } from './compile/channel-table.ts';
import type { FrameProgram } from './compile/compile.ts';
import { RANDOM_LANES, SEED_WORDS, type Kernels } from './kernels/kernels.ts';

/** The qubits' rows should fit in half of a common level 2 cache. */
const CACHED_BYTES = 2 ** 19;
const MOST_WORDS = 128;

/** The words of a row, each of 32 shots. It decides what a seed draws, so it ignores the machine. */
export function frameWords(qubitRows: number, shots: number): number {
  let words = RANDOM_LANES;
  while (words < MOST_WORDS && 32 * words < shots && 8 * words * qubitRows <= CACHED_BYTES) {
    words *= 2;
  }
  return words;
}

export interface FrameRequest {
  /** The row that gives each bit of a shot. */
  readonly outputs: Int32Array;
  readonly shots: number;
  readonly random: RandomStream;
  readonly threads: number;
}

/** A program, with the outcomes of its reference run. */
export class FrameSampler {
  readonly #kernels: Kernels;
  readonly #program: FrameProgram;
  readonly #reference: Int32Array;
  readonly #channels: ChannelTable;

  constructor(kernels: Kernels, program: FrameProgram, reference: Int32Array) {
    this.#kernels = kernels;
    this.#program = program;
    this.#reference = reference;
    this.#channels = channelTable(program.channels);
  }

  draw({ outputs, shots, random, threads }: FrameRequest): Shots {
    const { code, sites, qubits, bits } = this.#program;
    const { headers, gapScales, aliases } = this.#channels;
    const qubitRows = qubits.numbers.count;
    const words = frameWords(qubitRows, shots);
    const seeds = new Int32Array(SEED_WORDS * Math.ceil(shots / (32 * words)));
    for (let i = 0; i < seeds.length; i++) seeds[i] = random.uint32();
    const bytes = shots * Math.ceil(outputs.length / 8);
    const into = new Int32Array(Math.ceil(bytes / 4));
    const run = {
      code,
      sites,
      headers,
      gapScales,
      aliases,
      reference: this.#reference,
      qubitRows,
      classicalRows: bits.count,
      outputs,
      words,
      seeds,
      shots,
    };
    if (bytes > 0) this.#kernels.runFrames(run, into, threads);
    return { count: shots, numBits: outputs.length, data: new Uint8Array(into.buffer, 0, bytes) };
  }
}
