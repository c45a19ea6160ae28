/** Letter i (X, Y or Z) acts on `qubits[i]`. The qubits ascend; none at all is the identity. */
export interface PauliString {
  readonly letters: string;
  readonly qubits: readonly number[];
}

export interface PauliTerm extends PauliString {
  readonly coefficient: number;
}

/** A Hermitian operator as a real sum of distinct Pauli strings. */
export interface Observable {
  readonly terms: readonly PauliTerm[];
}

/** Equal for equal strings, and for no others. */
export function pauliKey({ letters, qubits }: PauliString): string {
  return letters + qubits.join();
}
