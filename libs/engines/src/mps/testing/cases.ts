import { call, type Circuit, type GateCall } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import type { Expectations, Quote, Shots } from '../../backend.ts';
import { buildAddon } from '../../native/build-addon.ts';
import { availableNativeCode } from '../../native/load-addon.ts';
import { randomTurn, range } from '../../testing/random-circuits.ts';
import { expectations } from '../expectations.ts';
import type { Kernels } from '../kernels/kernels.ts';
import { nativeKernels } from '../kernels/native-kernels.ts';
import { typescriptKernels } from '../kernels/typescript-kernels.ts';
import { mps } from '../mps.ts';
import type { MpsOptions } from '../options.ts';
import { sample } from '../sample.ts';

await buildAddon();

/** The TypeScript kernels, and then each instruction set that this processor has. */
export const KERNEL_CASES: { name: string; kernels: Kernels }[] = [
  { name: 'typescript', kernels: typescriptKernels },
  ...availableNativeCode().map((native) => ({
    name: native.instructionSet,
    kernels: nativeKernels(native, 1),
  })),
];

export const VALUES = Float64Array.of(0.83, -2.1);

interface Choices {
  readonly options?: MpsOptions;
  readonly kernels?: Kernels;
}

const FASTEST = KERNEL_CASES.at(-1)!.kernels;

export function valuesOf(
  circuit: Circuit,
  observables: readonly Observable[],
  { options = {}, kernels = FASTEST }: Choices = {},
): Required<Expectations> {
  const rows = [
    { values: VALUES, random: new RandomStream(0), observables: range(observables.length) },
  ];
  const request = { circuit, observables, rows, options, threads: 1 };
  return expectations(kernels, request)[0] as Required<Expectations>;
}

export function shotsOf(
  circuit: Circuit,
  shots: number,
  { options = {}, kernels = FASTEST }: Choices = {},
): Required<Shots> {
  const rows = [{ values: VALUES, random: new RandomStream(shots), shots }];
  return sample(kernels, { circuit, rows, options, threads: 1 })[0] as Required<Shots>;
}

export function quoteOf(circuit: Circuit, options: MpsOptions = {}, shots = 1000): Quote {
  return mps.quote({ kind: 'sample', circuit, shots }, options) as Quote;
}

/** Random turns, and RZZ on even and then odd neighbours. Each step can double every bond. */
export function brickwork(random: RandomStream, numQubits: number, steps: number): GateCall[] {
  const pairs = range(numQubits - 1).sort((a, b) => (a % 2) - (b % 2));
  return range(steps).flatMap(() => [
    ...range(numQubits).map((qubit) => randomTurn(random, qubit)),
    ...pairs.map((qubit) => call('rzz', [qubit, qubit + 1], [0.3 + random.uniform()])),
  ]);
}
