import { InputError } from '@shotyard/contracts';
import { product } from '@shotyard/linalg';
import { decodeText } from '../text/decode-text.ts';
import { readNpyHeader, type NpyHeader } from './npy-header.ts';

type ReadNumber = (view: DataView, at: number, isLittleEndian: boolean) => number;

/** Integers beyond 2^53 are rounded. Of a complex number, these read one part. */
const READERS: Record<string, ReadNumber | undefined> = {
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) =>
    2 ** 32 * view.getUint32(little ? at + 4 : at, little) +
    view.getUint32(little ? at : at + 4, little),
  i8: (view, at, little) =>
    2 ** 32 * view.getInt32(little ? at + 4 : at, little) +
    view.getUint32(little ? at : at + 4, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  c8: (view, at, little) => view.getFloat32(at, little),
  c16: (view, at, little) => view.getFloat64(at, little),
};

/** As NumPy prints it. */
export function shapeText(shape: readonly (number | string)[]): string {
  return shape.length === 1 ? `(${shape[0]},)` : `(${shape.join(', ')})`;
}

/** The index, such as `[2, 0]`, of an element that is counted in row-major order. */
export function indexText(shape: readonly number[], position: number): string {
  const index: number[] = [];
  for (const axis of shape.toReversed()) {
    index.unshift(position % axis);
    position = Math.floor(position / axis);
  }
  return `[${index.join(', ')}]`;
}

/** The content of an NPY file. Its methods give the elements in row-major order, however they are stored. */
export class NpyArray {
  readonly name: string;
  readonly shape: readonly number[];
  readonly size: number;
  readonly #header: NpyHeader;
  readonly #data: Buffer;
  readonly #view: DataView;

  constructor(name: string, content: Buffer) {
    this.name = name;
    this.#header = readNpyHeader(name, content);
    const { shape, dataOffset, itemBytes } = this.#header;
    this.shape = shape;
    this.size = product(shape);
    this.#data = content.subarray(dataOffset);
    this.#view = new DataView(this.#data.buffer, this.#data.byteOffset, this.#data.length);
    if (this.#data.length !== this.size * itemBytes) {
      throw this.error(
        `The array is truncated or damaged: the shape ${shapeText(shape)} takes ${this.size * itemBytes} bytes, and it has ${this.#data.length}.`,
      );
    }
  }

  error(message: string): InputError {
    return InputError.at([this.name], message);
  }

  /** Whole numbers from 0 to 255, which may share the file's memory. `allowed` words the error. */
  bytes(allowed: string): Uint8Array {
    const { type, isFortranOrder, isLittleEndian } = this.#header;
    if ((type === 'u1' || type === 'b1') && !isFortranOrder) return this.#data;
    const [read, view] = [this.#reader(false), this.#view];
    const values = new Uint8Array(this.size);
    this.#visit((position, at) => {
      const value = read(view, at, isLittleEndian);
      values[position] = value;
      if (values[position] !== value) throw this.valueError(position, value, allowed);
    });
    return values;
  }

  valueError(position: number, value: number, allowed: string): InputError {
    return this.error(`The value at ${indexText(this.shape, position)} is ${value}. ${allowed}`);
  }

  reals(): Float64Array {
    const read = this.#reader(false);
    const values = new Float64Array(this.size);
    this.#visit((position, at) => {
      values[position] = read(this.#view, at, this.#header.isLittleEndian);
    });
    return values;
  }

  /** Each real part, then its imaginary part. */
  complexes(): Float64Array {
    const { type, itemBytes, isLittleEndian } = this.#header;
    const [read, view] = [this.#reader(true), this.#view];
    const isComplex = type[0] === 'c';
    const values = new Float64Array(2 * this.size);
    this.#visit((position, at) => {
      values[2 * position] = read(view, at, isLittleEndian);
      if (isComplex) values[2 * position + 1] = read(view, at + itemBytes / 2, isLittleEndian);
    });
    return values;
  }

  /** One string, or a list of encoded bytes. */
  text(mostBytes: number): string {
    const { type, isLittleEndian } = this.#header;
    const isText = /^[SU]/.test(type) ? this.size === 1 : type === 'u1' && this.shape.length === 1;
    if (!isText) throw this.error('The array must be one string, or its bytes as uint8.');
    if (this.#data.length > mostBytes) throw this.error(`The text has over ${mostBytes} bytes.`);
    const utf32Mark = isLittleEndian ? [0xff, 0xfe, 0, 0] : [0, 0, 0xfe, 0xff];
    try {
      return decodeText(Buffer.concat([Buffer.from(type[0] === 'U' ? utf32Mark : []), this.#data]));
    } catch (error) {
      throw error instanceof InputError ? this.error(error.message) : error;
    }
  }

  #reader(mayBeComplex: boolean): ReadNumber {
    const { type } = this.#header;
    const read = READERS[type];
    if (!read) throw this.error('The array holds text, and must hold numbers.');
    if (type[0] === 'c' && !mayBeComplex)
      throw this.error('The array is complex, and must be real.');
    return read;
  }

  /** Gives each element's row-major position, and the offset of its bytes. */
  #visit(take: (position: number, at: number) => void): void {
    const { shape, size } = this;
    const { itemBytes, isFortranOrder } = this.#header;
    if (!isFortranOrder) {
      for (let position = 0; position < size; position++) take(position, position * itemBytes);
      return;
    }
    const strides = shape.map((_, axis) => product(shape.slice(axis + 1)));
    const index = shape.map(() => 0);
    for (let stored = 0, position = 0; stored < size; stored++) {
      take(position, stored * itemBytes);
      for (let axis = 0; axis < shape.length; axis++) {
        position += strides[axis];
        if (++index[axis] < shape[axis]) break;
        position -= shape[axis] * strides[axis];
        index[axis] = 0;
      }
    }
  }
}
