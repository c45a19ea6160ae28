import { LIMITS } from '@shotyard/contracts';
import type { Backend } from '../backend.ts';
import { chosenKernelName } from '../native/load-addon.ts';
import { expectations } from './expectations.ts';
import { options, type PauliPropagationOptions } from './options.ts';
import { NO_SHOTS, quote } from './quote.ts';

export const pauliPropagation = {
  name: 'pauli-propagation',
  description:
    'Expectation values on any number of qubits, by carrying the observable back to the start.',
  kind: 'simulator',
  secondChoice: true,
  abilities: { gates: 'any', dynamicCircuits: true, noise: true, noShots: true },
  options,
  // Its memory goes with the terms, hardly with width.
  maxQubits: () => LIMITS.qubits,
  kernel: chosenKernelName,
  quote,
  sample(): never {
    throw new Error(`Pauli propagation was asked to sample, but ${NO_SHOTS}.`);
  },
  expectations: (request) => expectations(request),
} satisfies Backend<PauliPropagationOptions>;
