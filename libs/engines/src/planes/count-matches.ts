import { countWordBits } from '@shotyard/quantum';
import { INSTRUCTION_SETS } from '../native/addon-recipe.ts';
import { chosenNativeCode, type Addon, type NativeCode } from '../native/load-addon.ts';

/** Rows of bits, each of `words` words, and the columns from `from` up to `to`. */
interface PlaneTable {
  readonly planes: Int32Array;
  readonly words: number;
  readonly from: number;
  readonly to: number;
}

/**
 * Pattern i has its conditions in `rows` from `bounds[2 i]` on, and then its signs from
 * `bounds[2 i + 1]` up to `bounds[2 i + 2]`. A column matches if it has a 1 in the row r of every
 * condition r, and a 0 for every condition ~r. It is odd if the rows of the signs have odd parity.
 */
export interface Patterns {
  readonly rows: Int32Array;
  readonly bounds: Int32Array;
}

/** Adds the number of columns that match pattern i to `sums[2 i]`, and of the odd ones among them to the next. */
export type CountMatches = (table: PlaneTable, patterns: Patterns, sums: Float64Array) => void;

/** What native/exports.cc adds to the addon. */
interface PlanesAddon extends Addon {
  countMatches(
    instructionSet: number,
    planes: Int32Array,
    words: number,
    from: number,
    to: number,
    rows: Int32Array,
    bounds: Int32Array,
    sums: Float64Array,
  ): void;
}

const inTypeScript: CountMatches = ({ planes, words, from, to }, { rows, bounds }, sums) => {
  const first = from >>> 5;
  const below = (end: number, word: number): number =>
    end >= 32 * word + 32 ? -1 : ~(-1 << Math.max(0, end - 32 * word));
  const wanted = new Int32Array(Math.ceil(to / 32) - first).map(
    (_, i) => below(to, first + i) & ~below(from, first + i),
  );
  const matches = new Int32Array(wanted.length);
  const parities = new Int32Array(wanted.length);
  for (let at = 0; at < sums.length; at += 2) {
    matches.set(wanted);
    for (let next = bounds[at]; next < bounds[at + 1]; next++) {
      const inverter = rows[next] >> 31;
      const start = (rows[next] ^ inverter) * words + first;
      for (let i = 0; i < matches.length; i++) matches[i] &= planes[start + i] ^ inverter;
    }
    parities.fill(0);
    for (let next = bounds[at + 1]; next < bounds[at + 2]; next++) {
      const start = rows[next] * words + first;
      for (let i = 0; i < parities.length; i++) parities[i] ^= planes[start + i];
    }
    let [matching, odd] = [0, 0];
    for (let i = 0; i < matches.length; i++) {
      matching += countWordBits(matches[i]);
      odd += countWordBits(matches[i] & parities[i]);
    }
    sums[at] += matching;
    sums[at + 1] += odd;
  }
};

/** Undefined stands for the TypeScript kernel. */
export function matchCounterOf(native: NativeCode | undefined): CountMatches {
  if (!native) return inTypeScript;
  const addon = native.addon as PlanesAddon;
  const set = INSTRUCTION_SETS.indexOf(native.instructionSet);
  return ({ planes, words, from, to }, { rows, bounds }, sums) =>
    addon.countMatches(set, planes, words, from, to, rows, bounds, sums);
}

export const countMatches: CountMatches = (table, patterns, sums) =>
  matchCounterOf(chosenNativeCode())(table, patterns, sums);
