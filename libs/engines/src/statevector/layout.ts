/** A position that holds no qubit. It is in |0>. */
export const EMPTY = -1;

/**
 * How amplitudes stand for a state. Qubits that have no position are |0>, and then X is applied to
 * each flipped qubit. So a qubit whose value is known takes no memory.
 */
export interface Layout {
  /** The qubit at each position. */
  readonly order: readonly number[];
  readonly flipped: ReadonlySet<number>;
}

export function initialLayout(laneBits: number): Layout {
  return { order: new Array<number>(laneBits).fill(EMPTY), flipped: new Set() };
}
