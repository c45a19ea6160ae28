import type { DeviceCircuit } from './device-circuit.ts';

export type ShotsShape = Pick<DeviceCircuit, 'numBits' | 'shots'>;

/** Each shot takes whole bytes, and its bit i is bit `i % 8` of its byte `floor(i / 8)`. */
export function packedLength({ numBits, shots }: ShotsShape): number {
  return shots * Math.ceil(numBits / 8);
}

function sketch(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return String(JSON.stringify(value)).slice(0, 80);
}

function packCircuit(given: unknown, shape: ShotsShape, place: string): Uint8Array {
  const { numBits, shots } = shape;
  if (!Array.isArray(given) || given.length !== shots) {
    throw new Error(`${place} must have a list of ${shots} bitstrings, and has ${sketch(given)}`);
  }
  const width = Math.ceil(numBits / 8);
  const data = new Uint8Array(packedLength(shape));
  for (let shot = 0; shot < shots; shot++) {
    const text: unknown = given[shot];
    if (typeof text !== 'string' || text.length !== numBits || /[^01]/.test(text)) {
      throw new Error(
        `shot ${shot} of ${place} is ${sketch(text)}, not a string of ${numBits} bits`,
      );
    }
    for (let bit = 0; bit < numBits; bit++) {
      if (text[numBits - 1 - bit] === '1') data[shot * width + (bit >> 3)] |= 1 << (bit & 7);
    }
  }
  return data;
}

/** Takes a list of bitstrings for each circuit, bit 0 rightmost. Throws for any other shape. */
export function packBitstrings(answer: unknown, circuits: readonly ShotsShape[]): Uint8Array[] {
  if (!Array.isArray(answer) || answer.length !== circuits.length) {
    throw new Error(
      `there must be a list for each of ${circuits.length} circuits, and there is ${sketch(answer)}`,
    );
  }
  return circuits.map((shape, i) => packCircuit(answer[i], shape, `circuit ${i}`));
}

export function unpackBitstrings(data: Uint8Array, { numBits, shots }: ShotsShape): string[] {
  const width = Math.ceil(numBits / 8);
  return Array.from({ length: shots }, (_, shot) => {
    let text = '';
    for (let bit = numBits - 1; bit >= 0; bit--) {
      text += (data[shot * width + (bit >> 3)] >> (bit & 7)) & 1;
    }
    return text;
  });
}

/** One circuit of a stored run. */
export interface RunEntry extends ShotsShape {
  /** Among the circuits that its shard asks for, from 0. */
  readonly place: number;
  readonly digest: string;
}

/** `data` has the packed shots of one entry after another. */
export interface TakenRun {
  readonly entries: readonly RunEntry[];
  readonly data: Uint8Array;
}
