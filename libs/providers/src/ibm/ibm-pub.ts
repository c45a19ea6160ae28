import { deflateSync, inflateSync } from 'node:zlib';
import { messageOf, type DeviceCircuit, type ShotsShape } from '@shotyard/contracts';
import { NpyArray, writeNpy } from '@shotyard/formats';
import { z } from 'zod';
import { Malformed } from '../http/failures.ts';
import { readStatic } from '../static-circuit.ts';

export const ONE_QUBIT_GATES = ['id', 'rz', 'sx', 'x'];
export const ENTANGLERS = ['cz', 'ecr', 'cx'];

/** `stdgates.inc` lacks it. */
const ECR = 'gate ecr a, b { s a; sx b; cx a, b; x a; }';
const LONGEST_HEADER = 4096;

function qasmOf(circuit: DeviceCircuit): string {
  const { gates, measured } = readStatic(circuit, [...ONE_QUBIT_GATES, ...ENTANGLERS]);
  const calls = gates.map(({ gate, qubits, params }) => {
    const head = params.length > 0 ? `${gate}(${params.join(', ')})` : gate;
    return `${head} ${qubits.map((qubit) => `$${qubit}`).join(', ')};`;
  });
  return [
    'OPENQASM 3.0;',
    'include "stdgates.inc";',
    ...(gates.some(({ gate }) => gate === 'ecr') ? [ECR] : []),
    `bit[${measured.length}] c;`,
    ...calls,
    ...measured.map((qubit, bit) => `c[${bit}] = measure $${qubit};`),
  ].join('\n');
}

/** OpenQASM 3 on physical qubits, with no parameter values. */
export function ibmPubs(circuits: readonly DeviceCircuit[]): unknown[] {
  const empty = writeNpy({ shape: [0], data: new Float64Array(0) });
  const values = { __type__: 'ndarray', __value__: deflateSync(empty).toString('base64') };
  return circuits.map((circuit) => [qasmOf(circuit), values, circuit.shots]);
}

function tagged<T>(value: z.ZodType<T>): z.ZodType<T> {
  return z.object({ __value__: value }).transform((wrapper) => wrapper.__value__);
}

const bitArraySchema = z.object({ num_bits: z.int(), array: tagged(z.string()) });
type BitArray = z.output<typeof bitArraySchema>;

const dataSchema = tagged(z.object({ fields: z.object({ c: tagged(bitArraySchema) }) }));
const pubResultSchema = tagged(z.object({ data: dataSchema }));

/** Gives the register `c` of each PUB. */
export const resultSchema = tagged(z.object({ pub_results: z.array(pubResultSchema) })).transform(
  (result) => result.pub_results.map(({ data }) => data.fields.c),
);

function bytesOf(encoded: string, shots: number, width: number): Uint8Array {
  try {
    const maxOutputLength = shots * width + LONGEST_HEADER;
    const array = new NpyArray(
      'c',
      inflateSync(Buffer.from(encoded, 'base64'), { maxOutputLength }),
    );
    if (array.shape.join() === [shots, width].join()) return array.bytes('It must be a byte.');
    throw new Error(`its shape is [${array.shape.join(', ')}], not [${shots}, ${width}]`);
  } catch (error) {
    throw new Malformed(`an array of shots cannot be read: ${messageOf(error)}`);
  }
}

const BINARY = Array.from({ length: 256 }, (_, byte) => byte.toString(2).padStart(8, '0'));

/** Each shot is a big-endian integer, whose lowest bit is bit 0. */
export function ibmBitstrings(register: BitArray, { numBits, shots }: ShotsShape): string[] {
  if (register.num_bits !== numBits) {
    throw new Malformed(`a register has ${register.num_bits} bits, and must have ${numBits}`);
  }
  const width = Math.ceil(numBits / 8);
  const bytes = bytesOf(register.array, shots, width);
  return Array.from({ length: shots }, (_, shot) => {
    let text = '';
    for (let i = 0; i < width; i++) text += BINARY[bytes[shot * width + i]];
    return text.slice(-numBits);
  });
}
