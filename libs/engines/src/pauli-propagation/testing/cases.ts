import type { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { buildAddon } from '../../native/build-addon.ts';
import { availableNativeCode } from '../../native/load-addon.ts';
import { randomObservable } from '../../testing/random-circuits.ts';
import { nativeKernel } from '../kernels/native-kernel.ts';
import { typescriptKernel } from '../kernels/typescript-kernel.ts';

await buildAddon();

export const NATIVE_KERNELS = availableNativeCode().map((native) => ({
  name: native.instructionSet,
  kernel: nativeKernel(native),
}));

export const KERNELS = [{ name: 'typescript', kernel: typescriptKernel }, ...NATIVE_KERNELS];

/** No string comes twice. */
export function distinctTerms(random: RandomStream, numQubits: number, most: number): Observable {
  const { terms } = randomObservable(random, numQubits, most);
  const byString = new Map(terms.map((term) => [term.letters + term.qubits.join(), term]));
  return { terms: [...byString.values()] };
}
