import { readFileSync } from 'node:fs';
import { RandomStream } from '@shotyard/linalg';

/** The input of a `subspace` job, from which the peers work too. */
export type Workload =
  | { readonly hamiltonian: Record<string, number>; readonly bitstrings: string }
  | { readonly hamiltonian: { xz: string }; readonly alpha: string[]; readonly beta: string[] };

const SITES = 40;

/** XX + YY + ZZ on an open chain, with the first strings that exchanges reach from the Néel state. */
export function heisenbergChain(dimension: number): Workload {
  const hamiltonian: Record<string, number> = {};
  for (let site = 0; site + 1 < SITES; site++) {
    for (const pair of ['XX', 'YY', 'ZZ']) {
      hamiltonian[(pair + 'I'.repeat(site)).padStart(SITES, 'I')] = 1;
    }
  }
  const neel = BigInt(`0b${'01'.repeat(SITES / 2)}`);
  const bonds = Array.from({ length: SITES - 1 }, (_, site) => 3n << BigInt(site));
  const reached = new Set([neel]);
  for (const state of reached) {
    for (const bond of bonds) {
      const pair = state & bond;
      if (pair !== 0n && pair !== bond && reached.size < dimension) reached.add(state ^ bond);
    }
    if (reached.size === dimension) break;
  }
  const lines = Array.from(reached, (state) => state.toString(2).padStart(SITES, '0'));
  return { hamiltonian, bitstrings: lines.join('\n') };
}

const ORBITALS = 24;
const ELECTRONS_OF_A_SPIN = 8;

/** The product of half-strings that are drawn by moving up to three electrons of Hartree-Fock. */
export function methaneDimer(file: string, halves: number): Workload {
  const random = new RandomStream(1);
  const hartreeFock = 2 ** ELECTRONS_OF_A_SPIN - 1;
  const drawn = new Set([hartreeFock]);
  while (drawn.size < halves) {
    let state = hartreeFock;
    for (let moves = 1 + random.integer(3); moves > 0; moves--) {
      const from = 1 << random.integer(ELECTRONS_OF_A_SPIN);
      const to = 1 << (ELECTRONS_OF_A_SPIN + random.integer(ORBITALS - ELECTRONS_OF_A_SPIN));
      if (state & from && !(state & to)) state ^= from | to;
    }
    drawn.add(state);
  }
  const alpha = Array.from(drawn, (state) => state.toString(2).padStart(ORBITALS, '0'));
  return { hamiltonian: { xz: readFileSync(file, 'base64') }, alpha, beta: alpha };
}
