import { z } from 'zod';
import type { Backend } from '../backend.ts';
import { chosenKernelName, chosenNativeCode } from '../native/load-addon.ts';
import { expectations } from './expectations.ts';
import type { Kernels } from './kernels/kernels.ts';
import { nativeKernels } from './kernels/native-kernels.ts';
import { typescriptKernels } from './kernels/typescript-kernels.ts';
import { probabilities } from './probabilities.ts';
import { maxQubits, quote } from './quote.ts';
import { sample } from './sample.ts';
import { sampleInBases } from './sample-in-bases.ts';

const options = z.strictObject({
  precision: z
    .enum(['double', 'single'])
    .default('double')
    .describe('Single precision takes half the memory and time, and keeps about six digits.'),
});

export type StatevectorOptions = z.output<typeof options>;

function kernelsFor({ precision }: StatevectorOptions): Kernels {
  const native = chosenNativeCode();
  return native ? nativeKernels(native, precision) : typescriptKernels(precision);
}

export const statevector: Omit<
  Required<Backend<StatevectorOptions>>,
  'byNameOnly' | 'secondChoice' | 'target' | 'place'
> = {
  name: 'statevector',
  description:
    'Exact simulation of any circuit, in memory that doubles with each qubit. Noise takes shots.',
  kind: 'simulator',
  abilities: { gates: 'any', dynamicCircuits: true, noise: true },
  options,
  maxQubits,
  kernel: chosenKernelName,
  quote: (work, { precision }) => quote(work, precision),
  sample: (request) => sample(kernelsFor(request.options), request),
  sampleInBases: (request) => sampleInBases(kernelsFor(request.options), request),
  expectations: (request) => expectations(kernelsFor(request.options), request),
  probabilities: (request) => probabilities(kernelsFor(request.options), request),
};
