import { chosenNativeCode } from '../../native/load-addon.ts';
import type { SubspaceKernel } from './kernel.ts';
import { nativeKernel } from './native-kernel.ts';
import { typescriptKernel } from './typescript-kernel.ts';

export function chooseKernel(threads: number): SubspaceKernel {
  const native = chosenNativeCode();
  return native ? nativeKernel(native, threads) : typescriptKernel;
}
