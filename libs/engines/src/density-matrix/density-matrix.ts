import { z } from 'zod';
import type { Backend } from '../backend.ts';
import { chosenKernelName, chosenNativeCode } from '../native/load-addon.ts';
import { expectations } from './expectations.ts';
import type { Kernels } from './kernels/kernels.ts';
import { nativeKernels } from './kernels/native-kernels.ts';
import { typescriptKernels } from './kernels/typescript-kernels.ts';
import { maxQubits, quote } from './quote.ts';
import { sample } from './sample.ts';
import { sampleInBases } from './sample-in-bases.ts';

const options = z.strictObject({});

export type DensityMatrixOptions = z.output<typeof options>;

function chosenKernels(): Kernels {
  const native = chosenNativeCode();
  return native ? nativeKernels(native) : typescriptKernels;
}

export const densityMatrix = {
  name: 'density-matrix',
  description: 'Exact simulation with any noise, in memory that quadruples with each qubit.',
  kind: 'simulator',
  abilities: { gates: 'any', dynamicCircuits: true, noise: true },
  options,
  maxQubits,
  kernel: chosenKernelName,
  quote,
  sample: (request) => sample(chosenKernels(), request),
  sampleInBases: (request) => sampleInBases(chosenKernels(), request),
  expectations: (request) => expectations(chosenKernels(), request),
} satisfies Backend<DensityMatrixOptions>;
