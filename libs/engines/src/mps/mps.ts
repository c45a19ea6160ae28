import { LIMITS } from '@shotyard/contracts';
import type { Backend } from '../backend.ts';
import { chosenKernelName, chosenNativeCode } from '../native/load-addon.ts';
import { expectations } from './expectations.ts';
import type { Kernels } from './kernels/kernels.ts';
import { nativeKernels } from './kernels/native-kernels.ts';
import { typescriptKernels } from './kernels/typescript-kernels.ts';
import { options, type MpsOptions } from './options.ts';
import { probabilities } from './probabilities.ts';
import { quote } from './quote.ts';
import { sample, sampleInBases } from './sample.ts';

function kernelsFor({ threads }: { readonly threads: number }): Kernels {
  const native = chosenNativeCode();
  return native ? nativeKernels(native, threads) : typescriptKernels;
}

export const mps: Required<
  Omit<Backend<MpsOptions>, 'byNameOnly' | 'secondChoice' | 'target' | 'place'>
> = {
  name: 'mps',
  description:
    'Matrix product states, for wide circuits with little entanglement along the order of qubits.',
  kind: 'simulator',
  abilities: { gates: 'any', dynamicCircuits: true, noise: true },
  options,
  // Its memory goes with entanglement, hardly with width.
  maxQubits: () => LIMITS.qubits,
  kernel: chosenKernelName,
  quote,
  sample: (request) => sample(kernelsFor(request), request),
  sampleInBases: (request) => sampleInBases(kernelsFor(request), request),
  expectations: (request) => expectations(kernelsFor(request), request),
  probabilities: (request) => probabilities(kernelsFor(request), request),
};
