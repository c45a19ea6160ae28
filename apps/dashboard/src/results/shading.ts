import type { LightconeResult } from '@shotyard/client';

type Term = LightconeResult['terms'][number];
export type Bound = 'bound' | 'forward' | 'backward';

/** An empty text lets all pass. */
export interface PauliFilter {
  readonly letters: string;
  readonly weight: string;
}

export interface Cell {
  /** A layer or a moment. */
  readonly step: number;
  readonly qubit: number;
  readonly value: number;
}

/** For each step and qubit, the sum of a bound over the terms that act there and pass the filter. */
export function shade(
  terms: readonly Term[],
  filter: PauliFilter,
  bound: Bound,
  by: 'layer' | 'moment',
): Cell[] {
  const cells = new Map<string, Cell>();
  for (const term of terms) {
    if (filter.letters && term.letters !== filter.letters) continue;
    if (filter.weight && term.qubits.length !== Number(filter.weight)) continue;
    for (const qubit of term.qubits) {
      const key = `${term[by]} ${qubit}`;
      cells.set(key, { step: term[by], qubit, value: (cells.get(key)?.value ?? 0) + term[bound] });
    }
  }
  return [...cells.values()];
}
