import type { Observable, PauliString } from '@shotyard/quantum';
import type { Layout } from './layout.ts';

interface Masks {
  readonly x: number;
  readonly z: number;
  readonly sign: number;
}

/** Undefined where the value is 0 for certain: X or Y acts on a qubit whose value is known. */
function masksOf({ letters, qubits }: PauliString, { order, flipped }: Layout): Masks | undefined {
  let [x, z, sign] = [0, 0, 1];
  for (let i = 0; i < qubits.length; i++) {
    const position = order.indexOf(qubits[i]);
    const letter = letters[i];
    if (letter !== 'X' && flipped.has(qubits[i])) sign = -sign;
    if (position < 0 && letter !== 'Z') return undefined;
    if (position < 0) continue;
    if (letter !== 'Z') x += 2 ** position;
    if (letter !== 'X') z += 2 ** position;
  }
  return { x, z, sign };
}

interface Term {
  readonly coefficient: number;
  readonly string: { index: number };
}

/** The distinct Pauli strings of some observables, as masks for one layout, grouped by X mask. */
export class PauliTable {
  /** For `Amplitudes.pauliSums`. The identity comes first. */
  readonly masks: Float64Array;
  readonly size: number;
  readonly #terms: Term[][];

  constructor(observables: readonly Observable[], layout: Layout) {
    const groups = new Map([[0, new Map([[0, { index: 0 }]])]]);
    const stringFor = ({ x, z }: Masks): Term['string'] => {
      const group = groups.get(x) ?? groups.set(x, new Map()).get(x)!;
      return group.get(z) ?? group.set(z, { index: 0 }).get(z)!;
    };
    this.#terms = observables.map(({ terms }) =>
      terms.flatMap((term) => {
        const masks = masksOf(term, layout);
        return masks
          ? { coefficient: masks.sign * term.coefficient, string: stringFor(masks) }
          : [];
      }),
    );
    const masks: number[] = [];
    for (const [x, group] of groups) {
      for (const [z, string] of group) string.index = masks.push(x, z) / 2 - 1;
    }
    this.masks = new Float64Array(masks);
    this.size = masks.length / 2;
  }

  /** Adds each observable's value, times `weight`. Dividing by the norm undoes its drift. */
  addValues(into: Float64Array, sums: Float64Array, weight: number): void {
    this.#terms.forEach((terms, observable) => {
      let value = 0;
      for (const { coefficient, string } of terms)
        value += coefficient * (sums[string.index] / sums[0]);
      into[observable] += weight * value;
    });
  }
}
