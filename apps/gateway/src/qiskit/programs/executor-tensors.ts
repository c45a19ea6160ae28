import { deflateSync, inflateSync } from 'node:zlib';
import { InputError, type NumberArray, type Path } from '@shotyard/contracts';
import { z } from 'zod';
import { nest } from './nest.ts';

/** In all the tensors of a job. Each becomes text in its document, and so does each list. */
const MOST_NUMBERS = 2 ** 22;

type Read = (bytes: Buffer, index: number) => number;

/** The bits that a number takes, and how to read it. All are little-endian. */
const TYPES = {
  bool: [1, (bytes, i) => (bytes[i >> 3] >> (i & 7)) & 1],
  u8: [8, (bytes, i) => bytes[i]],
  i8: [8, (bytes, i) => bytes.readInt8(i)],
  u16: [16, (bytes, i) => bytes.readUInt16LE(2 * i)],
  i16: [16, (bytes, i) => bytes.readInt16LE(2 * i)],
  u32: [32, (bytes, i) => bytes.readUInt32LE(4 * i)],
  i32: [32, (bytes, i) => bytes.readInt32LE(4 * i)],
  u64: [64, (bytes, i) => Number(bytes.readBigUInt64LE(8 * i))],
  i64: [64, (bytes, i) => Number(bytes.readBigInt64LE(8 * i))],
  f32: [32, (bytes, i) => bytes.readFloatLE(4 * i)],
  f64: [64, (bytes, i) => bytes.readDoubleLE(8 * i)],
} satisfies Record<string, [number, Read]>;

export const tensorSchema = z.strictObject({
  data: z.string(),
  shape: z.array(z.int().min(0)).max(32),
  dtype: z.enum(Object.keys(TYPES) as (keyof typeof TYPES)[]),
});

export type Tensor = z.output<typeof tensorSchema>;

function inflatedTo(base64: string, length: number): Buffer | undefined {
  try {
    const bytes = inflateSync(Buffer.from(base64, 'base64'), { maxOutputLength: length + 1 });
    return bytes.length === length ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** Reads the tensors of one job as nested lists. */
export class TensorReader {
  #numbers = 0;

  read({ data, shape, dtype }: Tensor, path: Path): NumberArray {
    const size = shape.reduce((count, axis) => {
      this.#numbers += count * axis;
      return count * axis;
    }, 1);
    if (!(this.#numbers <= MOST_NUMBERS)) {
      throw InputError.at(path, `A job's arguments may have ${MOST_NUMBERS} numbers and rows.`);
    }
    const [bits, read] = TYPES[dtype];
    const bytes = inflatedTo(data, Math.ceil((size * bits) / 8));
    if (!bytes) {
      const message = `Expected ${size} numbers of type ${dtype}, compressed with zlib, in base64.`;
      throw InputError.at([...path, 'data'], message);
    }
    return nest(shape, (index) => {
      const value = read(bytes, index);
      if (Number.isFinite(value)) return value;
      throw InputError.at(path, `Number ${index} of the array is ${value}. It must be finite.`);
    });
  }
}

export function toTensor(nested: NumberArray): Tensor {
  const shape: number[] = [];
  for (let first = nested; Array.isArray(first); first = first[0]) shape.push(first.length);
  const values = ([nested] as number[]).flat(shape.length);
  const bytes = Buffer.alloc(8 * values.length);
  values.forEach((value, i) => bytes.writeDoubleLE(value, 8 * i));
  return { data: deflateSync(bytes).toString('base64'), shape, dtype: 'f64' };
}
