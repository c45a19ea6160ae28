import { MessageChannel } from 'node:worker_threads';
import { parity } from '../../parity.ts';
import type { KernelProgram } from './kernel-program.ts';
import type { Amplitudes, Kernels, PositionBases, Precision } from './kernels.ts';
import { drawInBases } from './typescript-basis-tree.ts';
import { runProgram, type Reals } from './typescript-gates.ts';

/** Indices must fit JavaScript's bitwise operators. */
const MAX_WIDTH = 30;

/** Smaller states are left to the garbage collector. */
const LARGE_BYTES = 2 ** 22;

/** `draw` keeps one running sum for each chunk of the state, and at most this many. */
const MAX_CHUNKS = 2 ** 20;

function countOnes(bits: number): number {
  return bits === 0 ? 0 : 1 + countOnes(bits & (bits - 1));
}

/** The first of the ascending values that exceeds the target, or else `last`. */
export function firstAbove(values: Float64Array, target: number, last: number): number {
  let low = 0;
  for (let high = last; low < high;) {
    const middle = (low + high) >>> 1;
    if (values[middle] > target) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A buffer that is moved into a message for a closed port is released with it, at once. */
export function release({ buffer }: Reals): void {
  if (buffer.byteLength < LARGE_BYTES) return;
  const { port1 } = new MessageChannel();
  port1.close();
  port1.postMessage(null, [buffer as ArrayBuffer]);
}

class PlainAmplitudes implements Amplitudes {
  readonly #state: Reals;
  #width = 0;

  constructor(capacity: number, precision: Precision) {
    if (capacity > MAX_WIDTH) throw new RangeError('Array buffer allocation failed');
    this.#state = new (precision === 'double' ? Float64Array : Float32Array)(2 * 2 ** capacity);
    this.#state[0] = 1;
  }

  run(program: KernelProgram): void {
    this.#width = runProgram(this.#state, this.#width, program);
  }

  copyFrom(source: this): void {
    this.#width = source.#width;
    this.#state.set(source.#state.subarray(0, 2 * 2 ** source.#width));
  }

  project(position: number, bra: Float64Array): void {
    const state = this.#state;
    const bit = 1 << position;
    const top = 1 << --this.#width;
    for (let index = 0; index < top; index++) {
      const zero = 2 * (index & bit ? (index ^ bit) | top : index);
      const one = zero + 2 * bit;
      const re = bra[0] * state[zero] - bra[1] * state[zero + 1];
      const im = bra[0] * state[zero + 1] + bra[1] * state[zero];
      state[2 * index] = re + bra[2] * state[one] - bra[3] * state[one + 1];
      state[2 * index + 1] = im + bra[2] * state[one + 1] + bra[3] * state[one];
    }
  }

  #weight(index: number): number {
    return this.#state[2 * index] ** 2 + this.#state[2 * index + 1] ** 2;
  }

  /** However the sums round, an amplitude of zero is never chosen. */
  draw(uniforms: Float64Array): void {
    const ends = new Float64Array(Math.min(2 ** this.#width, MAX_CHUNKS));
    const chunkSize = 2 ** this.#width / ends.length;
    let total = 0;
    let lastChunk = 0;
    for (let chunk = 0; chunk < ends.length; chunk++) {
      const before = total;
      for (let i = 0; i < chunkSize; i++) total += this.#weight(chunk * chunkSize + i);
      if (total > before) lastChunk = chunk;
      ends[chunk] = total;
    }
    for (let shot = 0; shot < uniforms.length; shot++) {
      const target = uniforms[shot] * total;
      const chunk = firstAbove(ends, target, lastChunk);
      let remaining = chunk === 0 ? target : target - ends[chunk - 1];
      for (let i = 0; i < chunkSize && remaining >= 0; i++) {
        const weight = this.#weight(chunk * chunkSize + i);
        if (weight > 0) uniforms[shot] = chunk * chunkSize + i;
        remaining -= weight;
      }
    }
  }

  drawInBases(bases: PositionBases, settings: Int32Array, uniforms: Float64Array): void {
    const room = this.#state.slice(0, 2 * 2 ** this.#width);
    drawInBases(this.#state, room, bases, settings, uniforms);
    release(room);
  }

  /** With Y = iXZ, a string's value is the sum of i^|x & z| (-1)^|j & z| conj(a[j ^ x]) a[j]. */
  pauliSums(masks: Float64Array, sums: Float64Array): void {
    const state = this.#state;
    const size = 2 ** this.#width;
    for (let string = 0; string < sums.length; string++) {
      const x = masks[2 * string];
      const z = masks[2 * string + 1];
      let re = 0;
      let im = 0;
      for (let index = 0; index < size; index++) {
        const sign = 1 - 2 * parity(index & z);
        const own = 2 * index;
        const partner = 2 * (index ^ x);
        re += sign * (state[partner] * state[own] + state[partner + 1] * state[own + 1]);
        im += sign * (state[partner] * state[own + 1] - state[partner + 1] * state[own]);
      }
      sums[string] = [re, -im, -re, im][countOnes(x & z) % 4];
    }
  }

  weightsAt(indices: Float64Array): void {
    for (let i = 0; i < indices.length; i++) {
      indices[i] = indices[i] < 0 ? 0 : this.#weight(indices[i]);
    }
  }

  sumOfSquaredWeights(): number {
    const size = 2 ** this.#width;
    let sum = 0;
    for (let index = 0; index < size; index++) sum += this.#weight(index) ** 2;
    return sum;
  }

  free(): void {
    release(this.#state);
  }
}

/** The plain twin of the native kernels: their test oracle, and what runs where they cannot. */
export function typescriptKernels(precision: Precision): Kernels {
  return {
    precision,
    laneBits: 0,
    blockBits: MAX_WIDTH,
    allocate: (capacity) => new PlainAmplitudes(capacity, precision),
    sweep({ capacity, code, coefficients, rows, masks, sums }) {
      const strings = sums.length / rows;
      for (let row = 0; row < rows; row++) {
        const state = new PlainAmplitudes(capacity, precision);
        state.run({
          code,
          coefficients: coefficients.subarray((coefficients.length / rows) * row),
        });
        state.pauliSums(masks, sums.subarray(row * strings, (row + 1) * strings));
      }
    },
  };
}
