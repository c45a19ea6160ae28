import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '@shotyard/contracts';
import { standardRecipe, type Recipe } from './addon-recipe.ts';
import { compileAddon, findCompiler } from './compile-addon.ts';
import { openAddon } from './load-addon.ts';
import { takeTurns } from './take-turns.ts';

export type BuildOutcome = { built: true } | { built: false; reason: string };

function isCurrent(recipe: Recipe): boolean {
  try {
    openAddon(recipe);
    return true;
  } catch {
    return false;
  }
}

/**
 * Makes sure that a current native addon exists and loads. It never throws, and returns at once if
 * there is nothing to do or no compiler. Call it before an engine is first used in the process.
 */
export async function buildAddon(recipe: Recipe = standardRecipe()): Promise<BuildOutcome> {
  if (isCurrent(recipe)) return { built: true };
  if (process.platform === 'win32') {
    return { built: false, reason: 'the native kernels do not support Windows' };
  }
  const compiler = findCompiler();
  if (!compiler) {
    const tried = process.env.CXX?.trim() ? `CXX=${process.env.CXX}` : 'c++, g++ and clang++';
    return { built: false, reason: `no C++ compiler was found (tried ${tried})` };
  }
  try {
    await mkdir(recipe.directory, { recursive: true });
    await takeTurns(join(recipe.directory, 'lock'), async () => {
      if (!isCurrent(recipe)) await compileAddon(recipe, compiler);
    });
    openAddon(recipe);
    return { built: true };
  } catch (error) {
    return { built: false, reason: messageOf(error) };
  }
}
