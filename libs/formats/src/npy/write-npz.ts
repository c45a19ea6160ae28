import { endianness } from 'node:os';
import { product } from '@shotyard/linalg';
import { shapeText } from './npy-array.ts';
import { storedZip } from './stored-zip.ts';

export interface NamedArray {
  readonly name: string;
  readonly shape: readonly number[];
  /** Row-major. */
  readonly data: Uint8Array | Float64Array | BigInt64Array;
  /** The data are floats in pairs: a real part, then an imaginary one. */
  readonly isComplex?: boolean;
}

const MAGIC_AND_VERSION = '\x93NUMPY\x01\x00';
const PREFIX_BYTES = 10;
const ALIGNMENT = 64;
const BYTE_ORDER = endianness() === 'LE' ? '<' : '>';

type PlainArray = Omit<NamedArray, 'name'>;

function typeOf({ data, isComplex }: PlainArray): string {
  if (data.BYTES_PER_ELEMENT === 1) return '|u1';
  if (data instanceof BigInt64Array) return `${BYTE_ORDER}i8`;
  return BYTE_ORDER + (isComplex ? 'c16' : 'f8');
}

function npyHeader(array: PlainArray): Uint8Array {
  const fields = `{'descr': '${typeOf(array)}', 'fortran_order': False, 'shape': ${shapeText(array.shape)}, }`;
  const length = Math.ceil((PREFIX_BYTES + fields.length + 1) / ALIGNMENT) * ALIGNMENT;
  const text = `${MAGIC_AND_VERSION}\0\0${fields}`.padEnd(length - 1);
  const header = Buffer.from(`${text}\n`, 'latin1');
  header.writeUInt16LE(length - PREFIX_BYTES, MAGIC_AND_VERSION.length);
  return header;
}

/** The file of one array. */
export function writeNpy(array: PlainArray): Buffer {
  const { buffer, byteOffset, byteLength } = array.data;
  return Buffer.concat([npyHeader(array), new Uint8Array(buffer, byteOffset, byteLength)]);
}

/** An archive for `numpy.load`, in consecutive chunks. Large arrays are not copied into them. */
export function writeNpz(arrays: readonly NamedArray[]): Uint8Array[] {
  const names = new Set<string>();
  const members = arrays.map((array) => {
    const { name, shape, data } = array;
    if (names.has(name)) throw new Error(`Two arrays are named ${name}.`);
    names.add(name);
    const elements = array.isComplex ? data.length / 2 : data.length;
    if (product(shape) !== elements) {
      throw new Error(`${name} has ${elements} elements, but the shape [${shape.join(', ')}].`);
    }
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    return { name: `${name}.npy`, parts: [npyHeader(array), bytes] };
  });
  return storedZip(members);
}
