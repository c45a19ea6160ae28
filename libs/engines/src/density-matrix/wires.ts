// A density matrix is kept as the real numbers Tr(P rho), one for each Pauli string P. Each slot
// (a qubit in use) has two wires, whose bits z and x choose its letter: I, Z, X or Y. A wire that is
// left out counts as 0. So a slot without its x wire is dephased, and one without both is traced out.

export const WIRES_PER_SLOT = 2;

export function zWire(slot: number): number {
  return 2 * slot;
}

export function xWire(slot: number): number {
  return 2 * slot + 1;
}

export function wiresOf(slots: readonly number[]): number[] {
  const wires: number[] = [];
  for (const slot of slots) wires.push(zWire(slot), xWire(slot));
  return wires;
}

/** While a circuit runs, a slot without wires has a known value. */
export interface Layout {
  /** The wire at each position, or `EMPTY`. */
  readonly order: readonly number[];
  /** Of the slots without wires, those whose value is 1. It says nothing of the others. */
  readonly ones: ReadonlySet<number>;
}
