import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { addonPath, standardRecipe, type Recipe } from './addon-recipe.ts';
import { buildAddon } from './build-addon.ts';
import { findCompiler } from './compile-addon.ts';

const hasCompiler = findCompiler() !== undefined;

let scratch: string;
let recipe: Recipe;

beforeEach(() => {
  scratch = mkdtempSync(join(tmpdir(), 'shotyard-addon-'));
  recipe = { ...standardRecipe(), directory: join(scratch, 'native') };
});

afterEach(() => {
  vi.unstubAllEnvs();
  vi.doUnmock('./addon-recipe.ts');
  rmSync(scratch, { recursive: true });
});

/** Makes a shell script the compiler. */
function useCompiler(script: string): void {
  writeFileSync(join(scratch, 'compiler'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  vi.stubEnv('CXX', join(scratch, 'compiler'));
}

describe('buildAddon', () => {
  it('builds wherever there is a compiler, and then needs none', async () => {
    expect((await buildAddon()).built).toBe(hasCompiler);
    vi.stubEnv('CXX', join(scratch, 'missing'));
    expect((await buildAddon()).built).toBe(hasCompiler);
  });

  it('says that there is no compiler', async () => {
    vi.stubEnv('CXX', '');
    vi.stubEnv('PATH', scratch);
    const reason = 'no C++ compiler was found (tried c++, g++ and clang++)';
    expect(await buildAddon(recipe)).toEqual({ built: false, reason });
  });

  it("passes on a compiler's error, and leaves nothing behind", async () => {
    useCompiler('echo "In file x:" >&2; echo "error: too old" >&2; exit 1');
    const reason = expect.stringMatching(/failed: error: too old$/);
    expect(await buildAddon(recipe)).toEqual({ built: false, reason });
    expect(readdirSync(recipe.directory)).toEqual([]);
  });

  it('links once for several callers, despite a dead lock and a damaged addon', async () => {
    await buildAddon();
    const log = join(scratch, 'links');
    const real = addonPath(standardRecipe());
    useCompiler(
      `for last; do :; done; case "$*" in *-shared*) echo >>"${log}"; cp "${real}" "$last";; esac`,
    );
    mkdirSync(join(recipe.directory, 'lock'), { recursive: true });
    utimesSync(join(recipe.directory, 'lock'), 0, 0);
    writeFileSync(join(recipe.directory, 'shotyard-older.node'), '');
    expect((await buildAddon(recipe)).built).toBe(hasCompiler);
    if (!hasCompiler) return;
    expect(readdirSync(recipe.directory)).toEqual([basename(real)]);

    const second = { ...recipe, directory: join(scratch, 'second') };
    mkdirSync(second.directory);
    writeFileSync(addonPath(second), 'damaged');
    const outcomes = await Promise.all([1, 2, 3].map(() => buildAddon(second)));
    expect(outcomes).toEqual([{ built: true }, { built: true }, { built: true }]);
    expect(readFileSync(log, 'utf8')).toBe('\n\n');
  });
});

describe('the backend', () => {
  it.each(['missing', 'damaged'])('runs on TypeScript when the addon is %s', async (state) => {
    if (state === 'damaged') {
      mkdirSync(recipe.directory);
      writeFileSync(addonPath(recipe), 'not a library');
    }
    vi.stubEnv('SHOTYARD_KERNEL', '');
    vi.resetModules();
    vi.doMock('./addon-recipe.ts', async (original) => ({
      ...(await original<object>()),
      standardRecipe: () => recipe,
    }));
    const { call } = await import('@shotyard/circuit');
    const { RandomStream } = await import('@shotyard/linalg');
    const { statevector } = await import('../statevector/statevector.ts');
    const operations = [call('ry', [0], [0.7])];
    const [{ values }] = await statevector.expectations({
      circuit: { numQubits: 1, numBits: 0, registers: [], parameters: [], operations },
      observables: [{ terms: [{ letters: 'X', qubits: [0], coefficient: 1 }] }],
      rows: [{ values: new Float64Array(), observables: [0], random: new RandomStream(0) }],
      options: { precision: 'double' },
      threads: 2,
    });
    expect(statevector.kernel()).toBe('typescript');
    expect(values[0]).toBeCloseTo(Math.sin(0.7), 14);
  });
});
