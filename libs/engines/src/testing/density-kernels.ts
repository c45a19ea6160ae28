import type { Kernels } from '../density-matrix/kernels/kernels.ts';
import { nativeKernels } from '../density-matrix/kernels/native-kernels.ts';
import { typescriptKernels } from '../density-matrix/kernels/typescript-kernels.ts';
import { buildAddon } from '../native/build-addon.ts';
import { availableNativeCode } from '../native/load-addon.ts';

await buildAddon();

/** Each instruction set also comes with blocks so small that a narrow state needs many of them. */
export const DENSITY_KERNEL_CASES: { name: string; kernels: Kernels }[] = [
  { name: 'typescript', kernels: typescriptKernels },
  ...availableNativeCode().flatMap((native) => {
    const kernels = nativeKernels(native);
    const tiny = { ...kernels, blockBits: kernels.laneBits + 5 };
    return [
      { name: native.instructionSet, kernels },
      { name: `${native.instructionSet} with tiny blocks`, kernels: tiny },
    ];
  }),
];
