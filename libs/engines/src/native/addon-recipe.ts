import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '@shotyard/contracts';

/** From narrowest to widest, as in instruction-set.h. */
export const INSTRUCTION_SETS = ['baseline', 'avx2', 'avx512'] as const;

export type InstructionSet = (typeof INSTRUCTION_SETS)[number];

export interface Recipe {
  /** Where the addon goes. */
  readonly directory: string;
  readonly flags: readonly string[];
  /** Each `*.simd.cc` file is compiled once for each of these, with its further flags. */
  readonly instructionSets: Partial<Record<InstructionSet, readonly string[]>>;
}

export function sourceRoot(): string {
  return packagePath('libs/engines/src');
}

/** The C++ files of `native/` and of each `ENGINE/native/`, relative to the source root. */
export function nativeSources(): string[] {
  const root = sourceRoot();
  const engines = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return ['native', ...engines.map(({ name }) => join(name, 'native'))]
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(folder, name)))
    .filter((path) => /\.(cc|h)$/.test(path))
    .sort();
}

export function standardRecipe(): Recipe {
  const wide = { avx2: ['-mavx2', '-mfma'], avx512: ['-mavx2', '-mfma', '-mavx512f'] };
  return {
    directory: packagePath('build/native'),
    flags: [
      '-std=c++17',
      '-O2',
      '-fPIC',
      '-pthread',
      '-fvisibility=hidden',
      '-ffp-contract=fast',
      '-fno-strict-aliasing',
      '-DNAPI_VERSION=8',
    ],
    instructionSets: { baseline: [], ...(process.arch === 'x64' ? wide : {}) },
  };
}

/** The name holds a stamp of all that went into the addon, so a stale one is never found. */
export function addonPath({ directory, flags, instructionSets }: Recipe): string {
  const stamp = createHash('sha256');
  stamp.update(JSON.stringify([process.platform, process.arch, flags, instructionSets]));
  for (const source of nativeSources()) {
    stamp.update(`\0${source}\0`).update(readFileSync(join(sourceRoot(), source)));
  }
  return join(directory, `shotyard-${stamp.digest('hex').slice(0, 16)}.node`);
}
