import type { SubspaceKernel } from './kernel.ts';
import { typescriptKernel } from './typescript-kernel.ts';

export function chooseKernel(_threads: number): SubspaceKernel {
  return typescriptKernel;
}
