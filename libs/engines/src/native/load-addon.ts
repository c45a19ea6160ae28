import { createRequire } from 'node:module';
import { SetupError } from '@shotyard/contracts';
import {
  addonPath,
  INSTRUCTION_SETS,
  standardRecipe,
  type InstructionSet,
  type Recipe,
} from './addon-recipe.ts';

/** Each engine declares the further functions that its own C++ exports. */
export interface Addon {
  /** A position in `INSTRUCTION_SETS`. */
  widestInstructionSet(): number;
}

export interface NativeCode {
  readonly addon: Addon;
  readonly instructionSet: InstructionSet;
}

/** Throws unless an addon made from the present sources exists and loads. */
export function openAddon(recipe: Recipe): Addon {
  return createRequire(import.meta.url)(addonPath(recipe)) as Addon;
}

/** The instruction sets that this process can run, from narrowest to widest. */
export function availableNativeCode(): NativeCode[] {
  let addon: Addon;
  try {
    addon = openAddon(standardRecipe());
  } catch {
    return [];
  }
  const supported = INSTRUCTION_SETS.slice(0, addon.widestInstructionSet() + 1);
  return supported.map((instructionSet) => ({ addon, instructionSet }));
}

let available: NativeCode[] | undefined;

/**
 * The widest native code, or what `SHOTYARD_KERNEL` names. Undefined stands for the TypeScript
 * kernels. The addon is looked for once, so that a process never changes kernels.
 */
export function chosenNativeCode(): NativeCode | undefined {
  const wanted = process.env.SHOTYARD_KERNEL;
  if (wanted === 'typescript') return undefined;
  available ??= availableNativeCode();
  if (!wanted) return available.at(-1);
  const chosen = available.find(({ instructionSet }) => instructionSet === wanted);
  if (chosen) return chosen;
  const names = ['typescript', ...available.map(({ instructionSet }) => instructionSet)];
  throw new SetupError(
    `SHOTYARD_KERNEL is "${wanted}", but the kernels here are: ${names.join(', ')}.`,
  );
}

export function chosenKernelName(): string {
  return chosenNativeCode()?.instructionSet ?? 'typescript';
}
