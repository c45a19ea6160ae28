import type { Register } from '@shotyard/circuit';
import type { Shots } from '@shotyard/engines';
import type { ChunkWriter } from '../results/chunk-writer.ts';
import { JsonSource } from '../results/encode-json.ts';
import { tally } from '../results/tally.ts';

const [QUOTE, SPACE, ZERO, COLON, COMMA] = Buffer.from('" 0:,');

/** The four characters of each half of a byte, highest bit first, as one big-endian word. */
const DIGITS = Uint32Array.from({ length: 16 }, (_, nibble) =>
  Buffer.from(nibble.toString(2).padStart(4, '0')).readUInt32BE(),
);

/** Writes bits `high` down to `low` of the outcome at `offset`, and gives the place after them. */
function writeBits(
  text: DataView,
  start: number,
  bytes: Uint8Array,
  offset: number,
  high: number,
  low: number,
): number {
  let at = start;
  for (let bit = high; bit >= low;) {
    const byte = bytes[offset + (bit >> 3)];
    if ((bit & 7) === 7 && bit - low >= 7) {
      text.setUint32(at, DIGITS[byte >> 4]);
      text.setUint32(at + 4, DIGITS[byte & 15]);
      at += 8;
      bit -= 8;
    } else {
      text.setUint8(at++, ZERO + ((byte >> (bit-- & 7)) & 1));
    }
  }
  return at;
}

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
      const { buffer, view } = writer;
      let { at } = writer;
      if (!isFirst) buffer[at++] = COMMA;
      isFirst = false;
      buffer[at++] = QUOTE;
      for (let index = registers.length - 1, bit = numBits - 1; index >= 0; index--) {
        const { size } = registers[index];
        at = writeBits(view, at, bytes, offset, bit, bit - size + 1);
        bit -= size;
        buffer[at++] = index > 0 ? SPACE : QUOTE;
      }
      buffer[at++] = COLON;
      writer.at = at;
      writer.ascii(String(count));
    });
    writer.ascii('}');
  }
}
