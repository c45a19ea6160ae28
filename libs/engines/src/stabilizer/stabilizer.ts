import { z } from 'zod';
import type { Backend } from '../backend.ts';
import { chosenKernelName, chosenNativeCode } from '../native/load-addon.ts';
import { expectations } from './expectations.ts';
import { kernelsOf } from './kernels/choose-kernels.ts';
import { maxQubits, quote } from './quote.ts';
import { sample } from './sample.ts';
import { sampleInBases } from './sample-in-bases.ts';

const options = z.strictObject({});

export type StabilizerOptions = z.output<typeof options>;

export const stabilizer = {
  name: 'stabilizer',
  description: 'Exact simulation of Clifford circuits with Pauli noise, on thousands of qubits.',
  kind: 'simulator',
  abilities: { gates: 'any', dynamicCircuits: true, noise: true },
  options,
  maxQubits,
  kernel: chosenKernelName,
  quote,
  sample: (request) => sample(kernelsOf(chosenNativeCode()), request),
  sampleInBases: (request) => sampleInBases(kernelsOf(chosenNativeCode()), request),
  expectations: (request) => expectations(kernelsOf(chosenNativeCode()), request),
} satisfies Backend<StabilizerOptions>;
