import { LETTER_OF_BITS, wordsOf, type PackedTerms } from '@shotyard/engines';
import type { ChunkWriter } from '../results/chunk-writer.ts';
import { JsonSource, writeNumber } from '../results/encode-json.ts';

/** The letters of four qubits, the highest first, by their X bits plus 16 times their Z bits. */
const QUARTETS = new Uint32Array(256).map((_, both) =>
  [3, 2, 1, 0].reduce(
    (codes, i) =>
      256 * codes + LETTER_OF_BITS.charCodeAt(((both >> i) & 1) + 2 * ((both >> (4 + i)) & 1)),
    0,
  ),
);
const POSITIONS = 2 ** 24 - 1;

/** Largest first, to 8 digits. A position takes the place of the last bits, so that a plain sort carries it along. */
function largestFirst(coefficients: Float64Array): Int32Array {
  const keys = coefficients.map(Math.abs);
  const words = new Int32Array(keys.buffer);
  for (let term = 0; term < keys.length; term++)
    words[2 * term] = (words[2 * term] | POSITIONS) - term;
  keys.sort().reverse();
  return new Int32Array(keys.length).map((_, place) => ~words[2 * place] & POSITIONS);
}

/** An observable as `{label: coefficient}`, largest first. With no terms it is 0 times the identity. */
export class Labels extends JsonSource {
  readonly #terms: PackedTerms;

  constructor(terms: PackedTerms) {
    super();
    this.#terms = terms;
  }

  writeJson(writer: ChunkWriter): void {
    const { numQubits, bits, coefficients } = this.#terms;
    const words = wordsOf(numQubits);
    const order = largestFirst(coefficients);
    if (order.length === 0) return writer.ascii(`{"${'I'.repeat(numQubits)}":0}`);
    order.forEach((term, place) => {
      writer.ascii(place === 0 ? '{"' : ',"');
      writer.reserve(numQubits);
      for (let qubit = 0, end = writer.at + numQubits; qubit < numQubits; qubit += 4, end -= 4) {
        const word = 2 * words * term + (qubit >> 5);
        const codes =
          QUARTETS[
            ((bits[word] >> (qubit & 31)) & 15) + 16 * ((bits[word + words] >> (qubit & 31)) & 15)
          ];
        if (qubit + 4 <= numQubits) writer.view.setUint32(end - 4, codes);
        else
          for (let i = 0; qubit + i < numQubits; i++) writer.buffer[end - 1 - i] = codes >> (8 * i);
      }
      writer.at += numQubits;
      writer.ascii('":');
      writeNumber(writer, coefficients[term]);
    });
    writer.ascii('}');
  }
}
