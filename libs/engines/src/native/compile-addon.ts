import { execFile } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { basename, delimiter, dirname, join, sep } from 'node:path';
import {
  addonPath,
  nativeSources,
  sourceRoot,
  type InstructionSet,
  type Recipe,
} from './addon-recipe.ts';

const VECTOR_BYTES: Record<InstructionSet, number> = { baseline: 16, avx2: 32, avx512: 64 };

function isProgram(name: string): boolean {
  const folders = name.includes(sep) ? [''] : (process.env.PATH ?? '').split(delimiter);
  return folders.some((folder) => {
    try {
      accessSync(join(folder, name), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** A program and its first arguments, since `CXX` may be something like `ccache g++`. */
export function findCompiler(): string[] | undefined {
  const given = process.env.CXX?.trim();
  const candidates = given ? [[given], given.split(/\s+/)] : [['c++'], ['g++'], ['clang++']];
  return candidates.find(([program]) => isProgram(program));
}

function run([program, ...args]: readonly string[]): Promise<void> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { maxBuffer: 2 ** 26 }, (error, _output, errors) => {
      if (!error) return resolve();
      const lines = errors.trim().split('\n');
      const cause = lines.find((line) => line.includes('error')) ?? lines[0];
      reject(new Error(`${program} failed: ${cause || `status ${error.signal ?? error.code}`}`));
    });
  });
}

/** A failure stops further commands from starting, and is thrown once the others have ended. */
async function runInParallel(commands: readonly (readonly string[])[]): Promise<void> {
  const waiting = [...commands];
  const runners = Array.from({ length: availableParallelism() }, async () => {
    try {
      for (let command = waiting.pop(); command; command = waiting.pop()) await run(command);
    } finally {
      waiting.length = 0;
    }
  });
  await Promise.allSettled(runners);
  await Promise.all(runners);
}

/**
 * The arguments for each object file. Baseline code comes first, because of several copies of an
 * inline function the linker keeps the first.
 */
function compilationUnits(recipe: Recipe): string[][] {
  const sources = nativeSources()
    .filter((source) => source.endsWith('.cc'))
    .map((source) => join(sourceRoot(), source));
  const plain = sources.filter((source) => !source.endsWith('.simd.cc'));
  const vectorised = sources.filter((source) => source.endsWith('.simd.cc'));
  const wide = recipe.instructionSets.avx2 ? ['-DSHOTYARD_WIDE_VECTORS'] : [];
  return [
    ...plain.map((source) => [...wide, source]),
    ...Object.entries(recipe.instructionSets).flatMap(([name, flags]) =>
      vectorised.map((source) => [
        ...flags,
        `-DSHOTYARD_ISA=${name}`,
        `-DSHOTYARD_VECTOR_BYTES=${VECTOR_BYTES[name as InstructionSet]}`,
        source,
      ]),
    ),
  ];
}

async function removeOlderAddons(current: string): Promise<void> {
  for (const name of await readdir(dirname(current))) {
    if (name.endsWith('.node') && name !== basename(current)) {
      await rm(join(dirname(current), name), { force: true });
    }
  }
}

/** Several processes may do this at once: each works apart, and the addon appears whole. */
export async function compileAddon(recipe: Recipe, compiler: readonly string[]): Promise<void> {
  const destination = addonPath(recipe);
  const headers = createRequire(import.meta.url)('node-api-headers') as { include_dir: string };
  const command = [...compiler, ...recipe.flags];
  const includes = ['-I', headers.include_dir, '-I', sourceRoot()];
  const work = await mkdtemp(join(recipe.directory, 'objects-'));
  try {
    const units = compilationUnits(recipe);
    const objects = units.map((_, i) => join(work, `${i}.o`));
    await runInParallel(
      units.map((unit, i) => [...command, ...includes, '-c', ...unit, '-o', objects[i]]),
    );
    const linked = join(work, 'addon');
    const lateSymbols = process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : [];
    await run([...command, '-shared', ...lateSymbols, ...objects, '-o', linked]);
    await rename(linked, destination);
    await removeOlderAddons(destination);
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}
