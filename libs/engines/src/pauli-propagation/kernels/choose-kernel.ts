import type { Kernel } from './kernel.ts';
import { typescriptKernel } from './typescript-kernel.ts';

export function chosenKernel(): Kernel {
  return typescriptKernel;
}
