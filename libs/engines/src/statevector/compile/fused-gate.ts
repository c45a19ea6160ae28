import type { Angle, Gate } from '@shotyard/circuit';

// A wire is a qubit as one run of gates numbers it, from 0. A control is twice its wire plus the
// value on which it acts.

/** In place of a wire: a position that holds no qubit, or a target whose value is known. */
export const NO_WIRE = -1;

/**
 * Which parts of a matrix are zero whatever the parameters. Checkered is real where row and column
 * differ in an even number of bits and imaginary elsewhere, like RX. Either halves the arithmetic.
 */
export type Form = 'real' | 'checkered' | 'complex';

/** One gate of the circuit. */
export interface Factor {
  /** Without its controls. It has a matrix. */
  readonly gate: Gate;
  readonly params: readonly Angle[];
  /** The matrix, unless an angle is still open. */
  readonly matrix: Float64Array | undefined;
  readonly isDiagonal: boolean;
  readonly targets: readonly number[];
  readonly controls: readonly number[];
  /** The bits of the matrix's indices that are inverted. */
  readonly flips: number;
}

/** The product of some factors, the first applied first. A flip is X. */
export interface FusedGate {
  readonly kind: 'dense' | 'diagonal' | 'flip';
  readonly form: Form;
  readonly targets: readonly number[];
  /** Those that all the factors share. */
  readonly controls: readonly number[];
  /** Of the targets and the controls. */
  readonly wires: readonly number[];
  readonly factors: readonly Factor[];
}

/** A gate commutes with all others that leave the values of their common wires alone. */
export function wiresChanged(gate: FusedGate): readonly number[] {
  return gate.kind === 'diagonal' ? [] : gate.targets;
}

export function union(first: readonly number[], second: readonly number[]): number[] {
  const all = first.slice();
  for (const wire of second) if (!first.includes(wire)) all.push(wire);
  return all;
}

export function commonForm(gates: readonly FusedGate[]): Form {
  return gates.every(({ form }) => form === gates[0].form) ? gates[0].form : 'complex';
}

/** One gate without controls that does what all of these do. */
export function product(kind: 'dense' | 'diagonal', gates: readonly FusedGate[]): FusedGate {
  let wires: number[] = [];
  const factors: Factor[] = [];
  for (const gate of gates) {
    wires = union(wires, gate.wires);
    for (const factor of gate.factors) factors.push(factor);
  }
  return { kind, form: commonForm(gates), targets: wires, controls: [], wires, factors };
}

/** The most targets of a merged diagonal: filling its table must cost less than using it saves. */
export function widestDiagonal(width: number): number {
  return Math.max(2, Math.min(width - 8, 10));
}
