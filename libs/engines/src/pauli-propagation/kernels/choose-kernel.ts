import { chosenNativeCode } from '../../native/load-addon.ts';
import type { Kernel } from './kernel.ts';
import { nativeKernel } from './native-kernel.ts';
import { typescriptKernel } from './typescript-kernel.ts';

export function chosenKernel(): Kernel {
  const native = chosenNativeCode();
  return native ? nativeKernel(native) : typescriptKernel;
}
