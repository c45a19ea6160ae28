import { InputError, isFields, quoted, type Path } from '@shotyard/contracts';
import { parseJson } from '@shotyard/formats';
import { formatShape, sizeOf, type Shape } from '../../pubs/shape.ts';

const NEWEST_VERSION = 4;

export interface StoredArray {
  readonly shape: Shape;
  /** A complex number takes two places. */
  readonly values: Float64Array;
  readonly isComplex: boolean;
}

const readInteger = (bytes: Buffer, at: number): number => Number(bytes.readBigInt64LE(at));

/** Samplomatic stores its unsigned types at twice the width that their names say. */
const ARRAY_TYPES = new Map<string, [number, (bytes: Buffer, at: number) => number]>([
  ['c128', [8, (bytes, at) => bytes.readDoubleLE(at)]],
  ['i64', [8, readInteger]],
  ['u32', [8, readInteger]],
  ['u8', [2, (bytes, at) => bytes.readUInt16LE(at)]],
]);

/**
 * One object of a samplex's JSON, of which nothing is trusted. Its numbers are often text, and the
 * objects and arrays within it are often JSON in text.
 */
export class Fields {
  readonly #values: Readonly<Record<string, unknown>>;
  readonly #path: Path;
  readonly #place: string;

  /** `path` leads to the samplex, and `place` names this object within it. */
  constructor(value: unknown, path: Path, place: string) {
    this.#path = path;
    this.#place = place;
    const object = this.#parsed(value, 'It');
    if (!isFields(object)) throw this.error('It must be an object.');
    this.#values = object;
  }

  error(message: string): InputError {
    return InputError.at(this.#path, `In ${this.#place}: ${message}`);
  }

  get keys(): string[] {
    return Object.keys(this.#values);
  }

  raw(key: string): unknown {
    if (Object.hasOwn(this.#values, key)) return this.#values[key];
    throw this.error(`${quoted(key)} is missing.`);
  }

  text(key: string): string {
    const value = this.raw(key);
    if (typeof value === 'string') return value;
    throw this.error(`${quoted(key)} must be text.`);
  }

  count(key: string): number {
    const value = this.raw(key);
    const count = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
    if (typeof count === 'number' && Number.isSafeInteger(count) && count >= 0) return count;
    throw this.error(`${quoted(key)} must be a whole number.`);
  }

  /** The serialization version in which this object is written. */
  version(): number {
    const version = this.count('ssv');
    if (version >= 1 && version <= NEWEST_VERSION) return version;
    throw this.error(
      `The serialization version (ssv) is ${version}. Shotyard reads 1 to ${NEWEST_VERSION}.`,
    );
  }

  /** What `table` has for the text at `key`. `what` names its kind. */
  choice<Value>(key: string, table: Readonly<Record<string, Value>>, what: string): Value {
    const name = this.text(key);
    if (Object.hasOwn(table, name)) return table[name];
    throw this.error(`Unknown ${what} ${quoted(name)}.`);
  }

  inner(value: unknown, place = this.#place): Fields {
    return new Fields(value, this.#path, place);
  }

  object(key: string): Fields {
    return this.inner(this.raw(key), `${quoted(key)} of ${this.#place}`);
  }

  list(key: string): unknown[] {
    const list = this.#parsed(this.raw(key), quoted(key));
    if (Array.isArray(list)) return list;
    throw this.error(`${quoted(key)} must be a list.`);
  }

  array(key: string): StoredArray {
    const array = this.object(key);
    const type = array.text('dtype');
    const [width, read] = ARRAY_TYPES.get(type) ?? [];
    if (!width || !read) throw array.error(`Unknown type of array ${quoted(type)}.`);
    const shape = array.below(array.list('shape'), 2 ** 31, 'shape');
    const bytes = Buffer.from(array.text('data'), 'base64');
    const isComplex = type === 'c128';
    const values = new Float64Array(Math.floor(bytes.length / width));
    if (bytes.length !== sizeOf(shape) * width * (isComplex ? 2 : 1)) {
      throw array.error(`${bytes.length} bytes do not fit the shape ${formatShape(shape)}.`);
    }
    for (let i = 0; i < values.length; i++) values[i] = read(bytes, i * width);
    return { shape, values, isComplex };
  }

  /** The entries of the array at `key`, row-major, each from 0 to `bound - 1`. */
  indices(key: string, bound: number): number[] {
    const { values, isComplex } = this.array(key);
    if (isComplex) throw this.error(`${quoted(key)} must hold whole numbers.`);
    return this.below(values, bound, key);
  }

  below(values: ArrayLike<unknown>, bound: number, key: string): number[] {
    return Array.from(values, (value) => {
      if (typeof value !== 'number' || !Number.isInteger(value)) {
        throw this.error(`${quoted(key)} must hold whole numbers.`);
      }
      if (value >= 0 && value < bound) return value;
      throw this.error(`${quoted(key)} has ${value}, but must be at least 0 and below ${bound}.`);
    });
  }

  /** For indices that are written to, where a repeat would make the order matter. */
  distinct(indices: number[], key: string): number[] {
    if (new Set(indices).size === indices.length) return indices;
    throw this.error(`${quoted(key)} has an index twice.`);
  }

  #parsed(value: unknown, subject: string): unknown {
    if (typeof value !== 'string') return value;
    try {
      return parseJson(value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw this.error(`${subject} cannot be read. ${error.problems[0].message}`);
    }
  }
}
