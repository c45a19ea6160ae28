import { ALIAS_SIZE, CHANNEL_HEADER_SIZE } from '../compile/channel-table.ts';
import {
  AND,
  INSTRUCTION_SIZE,
  KIND_BITS,
  KIND_MASK,
  MEASURE,
  MULTIPLY,
  ONES,
  XOR,
  ZEROS,
} from '../compile/instructions.ts';
import { SEED_WORDS, type FrameRun } from './kernels.ts';
import { LaneRandom } from './lane-random.ts';

/** Exchanges bit j of word i with bit i of word j. */
function transpose(block: Int32Array): void {
  for (let half = 16, mask = 0xffff; half > 0; half >>= 1, mask ^= mask << half) {
    for (let low = 0; low < 32; low = (low + half + 1) & ~half) {
      const moved = ((block[low] >>> half) ^ block[low + half]) & mask;
      block[low] ^= moved << half;
      block[low + half] ^= moved;
    }
  }
}

/** The frames of one batch of shots at a time. */
class Frames {
  readonly #run: FrameRun;
  readonly #bits: Int32Array;

  constructor(run: FrameRun) {
    this.#run = run;
    this.#bits = new Int32Array((run.classicalRows + run.qubitRows) * run.words);
  }

  /** A random Z on a qubit that is in an eigenstate of Z is what makes later outcomes random. */
  simulate(random: LaneRandom): void {
    const { code, reference, qubitRows, words } = this.#run;
    const bits = this.#bits.fill(0).fill(-1, this.#start(ONES), this.#start(ONES + 1));
    for (let row = 1; row < qubitRows; row += 2) random.fill(bits, this.#start(row), words);
    let measurements = 0;
    for (let at = 0; at < code.length; at += INSTRUCTION_SIZE) {
      const first = code[at + 1];
      const second = code[at + 2];
      switch (code[at] & KIND_MASK) {
        case MULTIPLY:
          this.#xor(first, first, second);
          break;
        case MEASURE:
          this.#xor(first, second, reference[measurements++] ? ONES : ZEROS);
          random.fill(bits, this.#start(second ^ 1), words);
          break;
        case XOR:
          this.#xor(first, second, code[at + 3]);
          break;
        case AND:
          this.#and(first, second, code[at + 3]);
          break;
        default:
          this.#addErrors(code[at] >> KIND_BITS, first, second, code[at + 3], random);
      }
    }
  }

  write(into: Uint8Array, firstShot: number): void {
    const { outputs, words, shots } = this.#run;
    const stride = Math.ceil(outputs.length / 8);
    const block = new Int32Array(32);
    for (let word = 0, shot = firstShot; word < words && shot < shots; word++, shot += 32) {
      for (let byte = 0; byte < stride; byte += 4) {
        for (let i = 0, output = 8 * byte; i < 32; i++, output++) {
          block[i] = output < outputs.length ? this.#bits[this.#start(outputs[output]) + word] : 0;
        }
        transpose(block);
        for (let i = 0; i < 32 && shot + i < shots; i++) {
          for (let part = 0; part < 4 && byte + part < stride; part++) {
            into[(shot + i) * stride + byte + part] = block[i] >> (8 * part);
          }
        }
      }
    }
  }

  #start(row: number): number {
    return (row + this.#run.classicalRows) * this.#run.words;
  }

  #xor(result: number, left: number, right: number): void {
    const bits = this.#bits;
    const to = this.#start(result);
    const a = this.#start(left);
    const b = this.#start(right);
    for (let i = 0, end = this.#run.words; i < end; i++) bits[to + i] = bits[a + i] ^ bits[b + i];
  }

  #and(result: number, left: number, right: number): void {
    const [to, a, b] = [result, left, right].map((row) => this.#start(row));
    for (let i = 0; i < this.#run.words; i++) {
      this.#bits[to + i] = this.#bits[a + i] & this.#bits[b + i];
    }
  }

  /** A trial is one shot at one use of the channel. The gaps between errors are geometric. */
  #addErrors(channel: number, mask: number, first: number, end: number, random: LaneRandom): void {
    const { headers, gapScales, aliases, sites, words } = this.#run;
    const bits = this.#bits;
    const [width, size, table] = headers.subarray(CHANNEL_HEADER_SIZE * channel);
    const trials = ((end - first) / width) * 32 * words;
    for (let trial = 0; ; trial++) {
      trial += Math.floor(random.exponential() * gapScales[channel]);
      if (trial >= trials) return;
      const use = Math.floor(trial / (32 * words));
      const shot = trial - use * 32 * words;
      const scaled = random.choice * size;
      const entry = table + ALIAS_SIZE * Math.floor(scaled / 2 ** 32);
      const error = aliases[entry + (scaled >>> 0 < aliases[entry] >>> 0 ? 1 : 2)];
      const bit = bits[this.#start(mask) + (shot >> 5)] & (1 << shot);
      for (let qubit = 0; qubit < width; qubit++) {
        const site = sites[first + use * width + qubit];
        const inverted = site >> (2 * ((error >> (2 * qubit)) & 3));
        const word = this.#start(site >> 8) + (shot >> 5);
        bits[word] ^= bit & -(inverted & 1);
        bits[word + words] ^= bit & -((inverted >> 1) & 1);
      }
    }
  }
}

export function runFrames(run: FrameRun, into: Int32Array): void {
  const frames = new Frames(run);
  const bytes = new Uint8Array(into.buffer, into.byteOffset, into.byteLength);
  for (let batch = 0; batch < run.seeds.length / SEED_WORDS; batch++) {
    const seed = run.seeds.subarray(batch * SEED_WORDS, (batch + 1) * SEED_WORDS);
    frames.simulate(new LaneRandom(seed));
    frames.write(bytes, batch * 32 * run.words);
  }
}
