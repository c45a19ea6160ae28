import { endianness } from 'node:os';
import { storedZip } from './stored-zip.ts';

export interface NamedArray {
  readonly name: string;
  readonly shape: readonly number[];
  /** Row-major. */
  readonly data: Uint8Array | Float64Array;
}

const MAGIC_AND_VERSION = '\x93NUMPY\x01\x00';
const PREFIX_BYTES = 10;
const ALIGNMENT = 64;
const FLOAT64 = endianness() === 'LE' ? '<f8' : '>f8';

function npyHeader({ shape, data }: NamedArray): Uint8Array {
  const type = data.BYTES_PER_ELEMENT === 1 ? '|u1' : FLOAT64;
  const tuple = shape.length === 1 ? `(${shape[0]},)` : `(${shape.join(', ')})`;
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': ${tuple}, }`;
  const length = Math.ceil((PREFIX_BYTES + fields.length + 1) / ALIGNMENT) * ALIGNMENT;
  const text = `${MAGIC_AND_VERSION}\0\0${fields}`.padEnd(length - 1);
  const header = Buffer.from(`${text}\n`, 'latin1');
  header.writeUInt16LE(length - PREFIX_BYTES, MAGIC_AND_VERSION.length);
  return header;
}

/** An archive for `numpy.load`, in consecutive chunks. Large arrays are not copied into them. */
export function writeNpz(arrays: readonly NamedArray[]): Uint8Array[] {
  const names = new Set<string>();
  const members = arrays.map((array) => {
    const { name, shape, data } = array;
    if (names.has(name)) throw new Error(`Two arrays are named ${name}.`);
    names.add(name);
    if (shape.reduce((count, axis) => count * axis, 1) !== data.length) {
      throw new Error(`${name} has ${data.length} elements, but the shape [${shape.join(', ')}].`);
    }
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    return { name: `${name}.npy`, parts: [npyHeader(array), bytes] };
  });
  return storedZip(members);
}
