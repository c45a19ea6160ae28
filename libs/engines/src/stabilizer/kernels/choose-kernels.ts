import { INSTRUCTION_SETS } from '../../native/addon-recipe.ts';
import type { Addon, NativeCode } from '../../native/load-addon.ts';
import type { Kernels } from './kernels.ts';
import { runFrames } from './typescript-frames.ts';
import { runTableau } from './typescript-tableau.ts';

/** What native/exports.cc adds to the addon. */
interface StabilizerAddon extends Addon {
  stabilizerTableau(
    instructionSet: number,
    words: number,
    bits: Int32Array,
    phases: Int32Array,
    code: Int32Array,
    lastUses: Int32Array,
    outcomes: Int32Array,
  ): void;
  stabilizerFrames(
    /** The instruction set, threads, qubit rows, classical rows, words and shots. */
    numbers: Int32Array,
    code: Int32Array,
    sites: Int32Array,
    reference: Int32Array,
    headers: Int32Array,
    gapScales: Float64Array,
    aliases: Int32Array,
    outputs: Int32Array,
    seeds: Int32Array,
    into: Int32Array,
  ): void;
}

/** Undefined stands for the TypeScript kernels. */
export function kernelsOf(native: NativeCode | undefined): Kernels {
  if (!native) return { runTableau, runFrames };
  const addon = native.addon as StabilizerAddon;
  const set = INSTRUCTION_SETS.indexOf(native.instructionSet);
  return {
    runTableau: ({ words, bits, phases }, code, lastUses, outcomes) =>
      addon.stabilizerTableau(set, words, bits, phases, code, lastUses, outcomes),
    runFrames: (run, into, threads) =>
      addon.stabilizerFrames(
        Int32Array.of(set, threads, run.qubitRows, run.classicalRows, run.words, run.shots),
        run.code,
        run.sites,
        run.reference,
        run.headers,
        run.gapScales,
        run.aliases,
        run.outputs,
        run.seeds,
        into,
      ),
  };
}
