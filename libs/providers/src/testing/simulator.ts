import type { RandomStream } from '@shotyard/linalg';

/** A direction on the Bloch sphere. */
export type Axis = readonly [x: number, y: number, z: number];
export const X: Axis = [1, 0, 0];
export const Z: Axis = [0, 0, 1];

export function equator(radians: number): Axis {
  return [Math.cos(radians), Math.sin(radians), 0];
}

/** exp(-i radians P / 2), where P is the product of a Pauli along `axes[k]` on `qubits[k]`; or CZ. */
export type Pulse =
  | { readonly qubits: readonly number[]; readonly axes: readonly Axis[]; readonly radians: number }
  | { readonly qubits: readonly number[]; readonly isCz: true };

/** Qubits that gates have joined. Bit k of an index into `chances` is `qubits[k]`. */
interface Cluster {
  readonly qubits: readonly number[];
  readonly chances: Float64Array;
}

/** States hold each real part, then its imaginary part. */
function applyPauli(state: Float64Array, mask: number, [x, y, z]: Axis): void {
  for (let index = 0; index < state.length / 2; index++) {
    if (index & mask) continue;
    const a = 2 * index;
    const b = 2 * (index | mask);
    const aRe = state[a];
    const aIm = state[a + 1];
    state[a] = z * aRe + x * state[b] + y * state[b + 1];
    state[a + 1] = z * aIm + x * state[b + 1] - y * state[b];
    state[b] = x * aRe - y * aIm - z * state[b];
    state[b + 1] = x * aIm + y * aRe - z * state[b + 1];
  }
}

function evolve(qubits: readonly number[], pulses: readonly Pulse[]): Float64Array {
  const state = new Float64Array(2 << qubits.length);
  const turned = new Float64Array(state.length);
  state[0] = 1;
  for (const pulse of pulses) {
    if (!qubits.includes(pulse.qubits[0])) continue;
    const masks = pulse.qubits.map((qubit) => 1 << qubits.indexOf(qubit));
    if ('isCz' in pulse) {
      for (let i = 0; i < state.length; i++) {
        if ((i >> 1) & masks[0] && (i >> 1) & masks[1]) state[i] = -state[i];
      }
      continue;
    }
    turned.set(state);
    masks.forEach((mask, k) => applyPauli(turned, mask, pulse.axes[k]));
    const [cos, sin] = [Math.cos(pulse.radians / 2), Math.sin(pulse.radians / 2)];
    for (let i = 0; i < state.length; i += 2) {
      state[i] = cos * state[i] + sin * turned[i + 1];
      state[i + 1] = cos * state[i + 1] - sin * turned[i];
    }
  }
  return new Float64Array(state.length / 2).map(
    (_, i) => state[2 * i] ** 2 + state[2 * i + 1] ** 2,
  );
}

/** A noiseless machine. It keeps unjoined qubits apart, so a wide circuit of small parts is cheap. */
export class FinalState {
  readonly #clusters: Cluster[];

  constructor(pulses: readonly Pulse[]) {
    const groupOf = new Map<number, number[]>();
    for (const { qubits } of pulses) {
      const first = groupOf.get(qubits[0]);
      if (first && qubits.every((qubit) => groupOf.get(qubit) === first)) continue;
      const joined = qubits.flatMap((qubit) => groupOf.get(qubit) ?? [qubit]);
      for (const qubit of joined) groupOf.set(qubit, joined);
    }
    const groups = [...new Set(groupOf.values())];
    this.#clusters = groups.map((qubits) => ({ qubits, chances: evolve(qubits, pulses) }));
  }

  /** Entry i of a shot is the value of `read[i]`. */
  sample(shots: number, read: readonly number[], random: RandomStream): number[][] {
    return Array.from({ length: shots }, () => {
      const values: number[] = [];
      for (const { qubits, chances } of this.#clusters) {
        let rest = random.uniform();
        let index = 0;
        while (index < chances.length - 1 && (rest -= chances[index]) >= 0) index++;
        qubits.forEach((qubit, k) => (values[qubit] = (index >> k) & 1));
      }
      return read.map((qubit) => values[qubit] ?? 0);
    });
  }

  /** Each possible outcome, as the qubits that are 1, with its probability. */
  distribution(): { ones: number[]; chance: number }[] {
    let outcomes = [{ ones: [] as number[], chance: 1 }];
    for (const { qubits, chances } of this.#clusters) {
      outcomes = outcomes.flatMap(({ ones, chance }) =>
        [...chances.keys()]
          .filter((index) => chances[index] > 1e-14)
          .map((index) => ({
            ones: [...ones, ...qubits.filter((_, k) => (index >> k) & 1)],
            chance: chance * chances[index],
          })),
      );
    }
    return outcomes;
  }
}
