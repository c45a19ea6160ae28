import type { Matrix } from '@shotyard/linalg';
import type { Angle } from './angle.ts';

export interface GateCall {
  readonly kind: 'gate';
  readonly gate: Gate;
  readonly qubits: readonly number[];
  readonly params: readonly Angle[];
  /**
   * Set on a one-qubit gate that a program adds to its user's circuit, such as a change of basis.
   * It is put into a device's gates where it stands, and is no reason to compile the rest.
   */
  readonly added?: true;
}

/**
 * A unitary, global phase included. It has a matrix, a definition or both. Gates are compared by
 * identity, never by name: a program may define its own `swap`.
 */
export interface Gate {
  readonly name: string;
  readonly numQubits: number;
  readonly numParams: number;
  /** Set on a gate that a circuit's source defines. */
  readonly isCustom?: true;
  /** Operations that one call stands for once custom gates are expanded; 1 for a standard gate. */
  readonly size: number;
  /** The gate's first qubit is the least significant bit of the indices. Do not change the result. */
  readonly matrix?: (params: readonly number[]) => Matrix;
  /** Calls on qubits 0 to `numQubits - 1`, whose angles refer to this gate's own parameters. */
  readonly definition?: () => readonly GateCall[];
  /** The adjoint, in the same terms as `definition`, where it is simpler than that in reverse. */
  readonly inverse?: () => readonly GateCall[];
  /** Set when this is `base`, with the same parameters, on all but the first `states.length` qubits. */
  readonly control?: { readonly base: Gate; readonly states: readonly (0 | 1)[] };
  /** Set when this is the adjoint of that gate, and has no name of its own such as `sdg`. */
  readonly inverseOf?: Gate;
  /** Set on a whole power of a gate, whose definition repeats that gate or scales its angle. */
  readonly isWholePower?: true;
  /** Set when this is the principal power of `base`, and the exponent is not a whole number. */
  readonly power?: { readonly base: Gate; readonly exponent: number };
}
