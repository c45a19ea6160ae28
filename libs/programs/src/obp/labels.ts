import { LETTER_OF_BITS, wordsOf, type PackedTerms } from '@shotyard/engines';
import type { ChunkWriter } from '../results/chunk-writer.ts';
import { JsonSource, writeNumber } from '../results/encode-json.ts';

const CODES = Buffer.from(LETTER_OF_BITS, 'latin1');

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
    const sizes = coefficients.map(Math.abs);
    const order = new Int32Array(sizes.length)
      .map((_, term) => term)
      .sort((a, b) => sizes[b] - sizes[a]);
    if (order.length === 0) return writer.ascii(`{"${'I'.repeat(numQubits)}":0}`);
    order.forEach((term, place) => {
      writer.ascii(place === 0 ? '{"' : ',"');
      writer.reserve(numQubits);
      const { buffer } = writer;
      for (let qubit = 0, at = writer.at + numQubits - 1; qubit < numQubits; qubit++, at--) {
        const word = 2 * words * term + (qubit >> 5);
        buffer[at] =
          CODES[
            ((bits[word] >> (qubit & 31)) & 1) + 2 * ((bits[word + words] >> (qubit & 31)) & 1)
          ];
      }
      writer.at += numQubits;
      writer.ascii('":');
      writeNumber(writer, coefficients[term]);
    });
    writer.ascii('}');
  }
}
