import type { Circuit } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Shots } from '../../backend.ts';
import { buildAddon } from '../../native/build-addon.ts';
import { availableNativeCode } from '../../native/load-addon.ts';
import { kernelsOf } from '../kernels/choose-kernels.ts';
import { sample } from '../sample.ts';
import { CLIFFORD_VALUES } from './clifford-circuits.ts';

await buildAddon();

/** The TypeScript kernels, then each instruction set that this processor has. */
export const KERNELS = [undefined, ...availableNativeCode()].map((native) => ({
  name: native?.instructionSet ?? 'typescript',
  kernels: kernelsOf(native),
}));

export const FASTEST = KERNELS.at(-1)!.kernels;

export function draw(circuit: Circuit, shots: number, kernels = FASTEST, threads = 1): Shots {
  const rows = [{ values: CLIFFORD_VALUES, shots, random: new RandomStream(shots) }];
  return sample(kernels, { circuit, rows, options: {}, threads })[0];
}

export function bitOf({ data, numBits }: Shots, shot: number, bit: number): number {
  return (data[shot * Math.ceil(numBits / 8) + (bit >> 3)] >> (bit & 7)) & 1;
}
