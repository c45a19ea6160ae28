import { z } from 'zod';

export const entanglementKey = z.enum(['full', 'linear', 'reverse-linear', 'circular', 'pairwise']);

export type Entanglement = z.output<typeof entanglementKey>;

type Pair = readonly [control: number, target: number];

/** At least the length of `entangledPairs`. */
export function countPairs(entanglement: Entanglement, width: number): number {
  return entanglement === 'full' ? (width * (width - 1)) / 2 : width;
}

/** The pairs of one layer, in the order that Qiskit gives them. */
export function entangledPairs(entanglement: Entanglement, width: number): Pair[] {
  const chain = Array.from({ length: width - 1 }, (_, qubit): Pair => [qubit, qubit + 1]);
  switch (entanglement) {
    case 'full':
      return chain.flatMap(([first]) => chain.slice(first).map(([, last]): Pair => [first, last]));
    case 'linear':
      return chain;
    case 'reverse-linear':
      return chain.reverse();
    case 'circular':
      return width > 2 ? [[width - 1, 0], ...chain] : chain;
    case 'pairwise':
      return [0, 1].flatMap((parity) => chain.filter(([first]) => first % 2 === parity));
  }
}
