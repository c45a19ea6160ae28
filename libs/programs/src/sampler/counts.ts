import type { Register } from '@shotyard/circuit';
import type { Shots } from '@shotyard/engines';
import type { ChunkWriter } from '../results/chunk-writer.ts';
import { JsonSource } from '../results/encode-json.ts';
import { tally } from '../results/tally.ts';

const [QUOTE, SPACE, ZERO, COLON, COMMA] = Buffer.from('" 0:,');

/** The counts of some shots, by ascending bitstring. The last register is leftmost in a key. */
export class Counts extends JsonSource {
  readonly #shots: Shots;
  readonly #registers: readonly Register[];

  constructor(shots: Shots, registers: readonly Register[]) {
    super();
    this.#shots = shots;
    this.#registers = registers;
  }

  /** An upper bound on the length of the JSON. */
  static mostBytes(shots: number, numBits: number, registers: number): number {
    const outcomes = Math.min(shots, 2 ** numBits);
    const digits = Math.log10(shots / outcomes) + 1;
    return 2 + outcomes * (numBits + registers + 3 + digits);
  }

  writeJson(writer: ChunkWriter): void {
    const registers = this.#registers;
    const { numBits } = this.#shots;
    let isFirst = true;
    writer.ascii('{');
    tally(this.#shots, (bytes, offset, count) => {
      writer.reserve(numBits + registers.length + 3);
      const { buffer } = writer;
      let { at } = writer;
      if (!isFirst) buffer[at++] = COMMA;
      isFirst = false;
      buffer[at++] = QUOTE;
      for (let index = registers.length - 1, bit = numBits - 1; index >= 0; index--) {
        for (const last = bit - registers[index].size; bit > last; bit--) {
          buffer[at++] = ZERO + ((bytes[offset + (bit >> 3)] >> (bit & 7)) & 1);
        }
        buffer[at++] = index > 0 ? SPACE : QUOTE;
      }
      buffer[at++] = COLON;
      writer.at = at;
      writer.ascii(String(count));
    });
    writer.ascii('}');
  }
}
