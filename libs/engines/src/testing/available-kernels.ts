import { buildAddon } from '../native/build-addon.ts';
import { availableNativeCode } from '../native/load-addon.ts';
import type { Kernels } from '../statevector/kernels/kernels.ts';
import { nativeKernels } from '../statevector/kernels/native-kernels.ts';
import { typescriptKernels } from '../statevector/kernels/typescript-kernels.ts';

await buildAddon();

export interface KernelCase {
  readonly name: string;
  readonly kernels: Kernels;
  readonly tolerance: number;
}

/** The TypeScript kernels and each instruction set that this processor has, in both precisions. */
export const KERNEL_CASES: KernelCase[] = (['double', 'single'] as const).flatMap((precision) =>
  [undefined, ...availableNativeCode()].map((native) => ({
    name: `${native?.instructionSet ?? 'typescript'} in ${precision} precision`,
    kernels: native ? nativeKernels(native, precision) : typescriptKernels(precision),
    tolerance: precision === 'double' ? 1e-12 : 1e-5,
  })),
);

/** Blocks so small that a narrow state needs many of them, and many passes. */
export function withTinyBlocks(kernels: Kernels): Kernels {
  return { ...kernels, blockBits: kernels.laneBits + 3 };
}
