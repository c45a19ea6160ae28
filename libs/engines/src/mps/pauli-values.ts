import { fromRows, type Matrix } from '@shotyard/linalg';
import type { Chain } from './chain.ts';
import { withCols } from './kernels/kernels.ts';
import { overlap } from './kernels/rows.ts';

/** Letter i acts on `sites[i]`, and the sites ascend. */
export interface SiteString {
  readonly letters: string;
  readonly sites: readonly number[];
}

// prettier-ignore
export const PAULIS: Readonly<Record<string, Matrix>> = {
  X: fromRows([[0, 1], [1, 0]]),
  Y: fromRows([[0, [0, -1]], [[0, 1], 0]]),
  Z: fromRows([[1, 0], [0, -1]]),
};

/** Strings that agree before `site`. */
interface Group {
  readonly site: number;
  /** Bra and ket contracted up to the site, with those letters between. Absent for the identity. */
  readonly environment?: Matrix;
  /** How many letters that is. */
  readonly used: number;
  readonly members: readonly number[];
}

/**
 * The value of each string. They are taken as a tree, so that those with the same beginning share
 * its contraction, and nothing is contracted beyond a string's last letter.
 */
export function pauliValues(chain: Chain, strings: readonly SiteString[]): Float64Array {
  const { kernels, tensors } = chain;
  const values = new Float64Array(strings.length).fill(1);
  const all = [...strings.keys()].filter((index) => strings[index].sites.length > 0);
  if (all.length === 0) return values;
  const start = all.reduce((site, index) => Math.min(site, strings[index].sites[0]), Infinity);
  chain.moveCentre(start);

  const pending: Group[] = [{ site: start, used: 0, members: all }];
  for (let group = pending.pop(); group; group = pending.pop()) {
    const { site, environment, used } = group;
    const bra = tensors[site];
    const ket = environment
      ? withCols(kernels.multiply(environment, chain.fromLeft(site)), bra.cols)
      : bra;
    // The identity waits longest, so that few environments are held at once.
    const byLetter: Record<string, number[]> = { I: [], X: [], Y: [], Z: [] };
    for (const index of group.members) {
      const { letters, sites } = strings[index];
      byLetter[sites[used] === site ? letters[used] : 'I'].push(index);
    }
    for (const [letter, sharing] of Object.entries(byLetter)) {
      if (sharing.length === 0) continue;
      const image = letter === 'I' ? ket : kernels.transform(PAULIS[letter], ket);
      const nowUsed = used + Number(letter !== 'I');
      const members: number[] = [];
      let value: number | undefined;
      for (const index of sharing) {
        if (strings[index].sites.length > nowUsed) members.push(index);
        else values[index] = value ??= overlap(bra.data, image.data);
      }
      if (members.length === 0) continue;
      const extended = kernels.multiplyAdjoint(bra, image);
      pending.push({ site: site + 1, environment: extended, used: nowUsed, members });
    }
  }
  return values;
}
