import { parity } from '../../parity.ts';
import { compareBitstrings, wordsPerBitstring, type Bitstrings } from '../bitstrings.ts';
import { partsOf, type GroupedOperator } from '../grouped-operator.ts';
import { emptyMatrix, sparseBytes, type SparseMatrix } from '../sparse-matrix.ts';
import type { Columns, Projection } from './kernel.ts';

type Visit = (column: number, re: number, im: number) => void;

export class TypescriptProjection implements Projection {
  readonly diagonal: Float64Array;
  readonly norm: number = 0;
  readonly nonzeros: number = 0;
  readonly #operator: GroupedOperator;
  readonly #basis: Bitstrings;
  readonly #sought: Int32Array;
  #stored: SparseMatrix | undefined;

  constructor(operator: GroupedOperator, basis: Bitstrings, bytes: number) {
    this.#operator = operator;
    this.#basis = basis;
    this.#sought = new Int32Array(wordsPerBitstring(basis.numQubits));
    this.diagonal = new Float64Array(basis.count);
    let [nonzeros, sum] = [0, 0];
    for (let row = 0; row < basis.count; row++, sum = 0) {
      this.#visitRow(row, (column, re, im) => {
        if (column === row) this.diagonal[row] = re;
        sum += Math.abs(re) + Math.abs(im);
        nonzeros++;
      });
      this.norm = Math.max(this.norm, sum);
    }
    this.nonzeros = nonzeros;
    if (nonzeros < 2 ** 31 && sparseBytes(operator, basis.count, nonzeros) <= bytes) {
      const matrix = emptyMatrix(operator, basis.count, nonzeros);
      this.write(matrix);
      this.#stored = matrix;
    }
  }

  get matrixFree(): boolean {
    return !this.#stored;
  }

  multiply({ data, length }: Columns, from: Int32Array, to: Int32Array): void {
    const complex = partsOf(this.#operator) === 2;
    for (const vector of to) data.fill(0, vector * length, (vector + (complex ? 2 : 1)) * length);
    let row = 0;
    const add: Visit = (column, re, im) => {
      for (let i = 0; i < from.length; i++) {
        const source = from[i] * length + column;
        const target = to[i] * length + row;
        data[target] += re * data[source];
        if (!complex) continue;
        data[target] -= im * data[source + length];
        data[target + length] += re * data[source + length] + im * data[source];
      }
    };
    for (; row < length; row++) this.#visitRow(row, add);
  }

  write({ dimension, rowStarts, columns, re, im }: SparseMatrix): void {
    let at = 0;
    for (let row = 0; row < dimension; row++) {
      this.#visitRow(row, (column, real, imaginary) => {
        columns[at] = column;
        re[at] = real;
        if (im.length > 0) im[at] = imaginary;
        at++;
      });
      rowStarts[row + 1] = at;
    }
  }

  release(): void {
    this.#stored = undefined;
  }

  /** In the order of the columns, stored or not. */
  #visitRow(row: number, visit: Visit): void {
    if (!this.#stored) {
      for (const entry of this.#entries(row)) visit(...entry);
      return;
    }
    const { rowStarts, columns, re, im } = this.#stored;
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      visit(columns[at], re[at], im.length > 0 ? im[at] : 0);
    }
  }

  #entries(row: number): Parameters<Visit>[] {
    const { flips, starts, masks, re, im } = this.#operator;
    const { words } = this.#basis;
    const width = this.#sought.length;
    const entries: Parameters<Visit>[] = [];
    for (let group = 0; group < starts.length - 1; group++) {
      let real = 0;
      let imaginary = 0;
      for (let term = starts[group]; term < starts[group + 1]; term++) {
        let wrong = 0;
        let signs = 0;
        for (let word = 0, at = 3 * width * term; word < width; word++, at++) {
          wrong |= (words[row * width + word] & masks[at]) ^ masks[at + width];
          signs ^= words[row * width + word] & masks[at + 2 * width];
        }
        if (wrong !== 0) continue;
        const sign = 1 - 2 * parity(signs);
        real += sign * re[term];
        if (im.length > 0) imaginary += sign * im[term];
      }
      if (real === 0 && imaginary === 0) continue;
      for (let word = 0; word < width; word++) {
        this.#sought[word] = words[row * width + word] ^ flips[group * width + word];
      }
      const column = indexOf(this.#basis, this.#sought);
      if (column >= 0) entries.push([column, real, imaginary]);
    }
    return entries.sort((a, b) => a[0] - b[0]);
  }
}

function indexOf({ count, words }: Bitstrings, sought: Int32Array): number {
  for (let low = 0, high = count; low < high;) {
    const middle = (low + high) >>> 1;
    const order = compareBitstrings(sought.length, words, middle * sought.length, sought, 0);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return -1;
}
