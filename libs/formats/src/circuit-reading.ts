import type { Circuit } from '@shotyard/circuit';

/** A circuit, with what only its source can tell. */
export interface CircuitReading {
  readonly circuit: Circuit;
  /** The work of unrolling it, which a short text can make large without adding an operation. */
  readonly steps: number;
  /** The circuit's parameters in the order of their declaration. */
  readonly declaredParameters: readonly string[];
  /** The first gate exported by Qiskit that is called with its own parameters in another order. */
  readonly shuffledGate?: string;
  /** Where the circuit may not do what its author expects. */
  readonly warnings?: readonly string[];
}
