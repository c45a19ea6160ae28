import { inflateSync } from 'node:zlib';
import { codeOf, InputError, isFields, type Path } from '@shotyard/contracts';
import { indexText, NpyArray, shapeText } from '@shotyard/formats';
import { nest, type Nested } from './nest.ts';

/** As text in a job document, they are about as large as a request may be. */
const MOST_NUMBERS = 4_000_000;
const LONGEST_HEADER = 2 ** 17;

/** The value of an object that the client has tagged as this class. */
export function untag(value: unknown, type: string): unknown {
  return isFields(value) && value.__type__ === type ? value.__value__ : undefined;
}

/** Reads the NumPy arrays of one submission, which share a limit on their size. */
export class ArrayReader {
  #numbersLeft = MOST_NUMBERS;

  /** Nothing if the value is no tagged array. */
  reals(
    value: unknown,
    path: Path,
  ): { shape: readonly number[]; lists: Nested<number> } | undefined {
    return this.#read(value, path, (array) => {
      const numbers = array.reals();
      const bad = numbers.findIndex((number) => !Number.isFinite(number));
      if (bad < 0) return { shape: array.shape, lists: nest(array.shape, (i) => numbers[i]) };
      const place = indexText(array.shape, bad);
      throw array.error(`The value at ${place} is ${numbers[bad]}. It must be finite.`);
    });
  }

  /** Each real part, then its imaginary part. */
  complexes(
    value: unknown,
    path: Path,
  ): { shape: readonly number[]; data: Float64Array } | undefined {
    return this.#read(value, path, (array) => ({ shape: array.shape, data: array.complexes() }));
  }

  #read<T>(value: unknown, path: Path, convert: (array: NpyArray) => T): T | undefined {
    const text = untag(value, 'ndarray');
    if (text === undefined) return undefined;
    try {
      return convert(this.#open(text));
    } catch (error) {
      throw error instanceof InputError ? InputError.at(path, error.problems[0].message) : error;
    }
  }

  #open(text: unknown): NpyArray {
    const tooMany = `A job's arrays may have ${MOST_NUMBERS} numbers in all. Split the job.`;
    if (typeof text !== 'string') throw InputError.at([], 'The array must have a numeric dtype.');
    let file: Buffer;
    try {
      const maxOutputLength = 16 * this.#numbersLeft + LONGEST_HEADER;
      file = inflateSync(Buffer.from(text, 'base64'), { maxOutputLength });
    } catch (error) {
      const isLarge = codeOf(error) === 'ERR_BUFFER_TOO_LARGE';
      throw InputError.at([], isLarge ? tooMany : 'The array is not zlib data in base64.');
    }
    const array = new NpyArray('array', file);
    const { shape } = array;
    // Nested lists could not tell the length of an axis that comes after an empty one.
    if (shape.slice(0, -1).includes(0))
      throw array.error(`The shape ${shapeText(shape)} is empty.`);
    // An empty list, or a list around one value, takes room too.
    let [items, lists] = [1, 0];
    for (const axis of shape) [items, lists] = [items * axis, lists + items];
    this.#numbersLeft -= Math.max(items, lists);
    if (this.#numbersLeft < 0) throw array.error(tooMany);
    return array;
  }
}
