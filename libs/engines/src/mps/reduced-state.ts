import { identity, zeros, type Matrix } from '@shotyard/linalg';
import { turnBit } from './block-matrix.ts';
import type { Chain } from './chain.ts';
import { addScaled } from './kernels/rows.ts';
import { PAULIS, pauliValues, type SiteString } from './pauli-values.ts';

function stateOfOne(chain: Chain, site: number): Matrix {
  if (!chain.isAlone(site)) chain.moveCentre(site);
  const { cols, data } = chain.tensors[site];
  let re = 0;
  let im = 0;
  for (let row = 0; row < data.length; row += 4 * cols) {
    for (let x = row, y = row + 2 * cols; x < row + 2 * cols; x += 2, y += 2) {
      re += data[x] * data[y] + data[x + 1] * data[y + 1];
      im += data[x + 1] * data[y] - data[x] * data[y + 1];
    }
  }
  const [zero, one] = chain.weights(site);
  return { rows: 2, cols: 2, data: Float64Array.of(zero, 0, re, im, re, -im, one, 0) };
}

/** The density matrix of a few sites, the first being its LEAST significant bit, as in a channel. */
export function reducedState(chain: Chain, sites: readonly number[]): Matrix {
  if (sites.length === 1) return stateOfOne(chain, sites[0]);
  let strings: SiteString[] = [{ letters: '', sites: [] }];
  for (const site of sites.toSorted((a, b) => a - b)) {
    strings = strings.flatMap((string) => [
      string,
      ...[...'XYZ'].map((last) => ({
        letters: string.letters + last,
        sites: [...string.sites, site],
      })),
    ]);
  }
  const density = zeros(2 ** sites.length);
  pauliValues(chain, strings).forEach((value, index) => {
    const pauli = identity(density.rows).data;
    strings[index].sites.forEach((site, i) => {
      turnBit(pauli, sites.length + sites.indexOf(site), PAULIS[strings[index].letters[i]].data);
    });
    addScaled(density.data, value / density.rows, 0, pauli);
  });
  return density;
}
