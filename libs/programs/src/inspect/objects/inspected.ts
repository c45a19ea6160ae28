import type { Channel, Distribution, LinearOperator, State } from '@shotyard/quantum';

/** An object that is measured but not yet made. */
export interface Recipe<Value> {
  readonly numQubits: number;
  /** Complex numbers that it holds. */
  readonly entries: number;
  /** Roughly the multiplications that `make` takes. */
  readonly work: number;
  /** Throws an `InputError` for a fault that was too dear to find at submission. */
  make(): Value;
}

export interface StateObject extends Recipe<State> {
  readonly kind: 'state';
  /** It is made as a `Statevector`. */
  readonly isVector: boolean;
}

export interface OperatorObject extends Recipe<LinearOperator> {
  readonly kind: 'operator';
  /** Set if it is made as a `SparsePauliOp`. */
  readonly terms?: number;
}

export interface ChannelObject extends Recipe<Channel> {
  readonly kind: 'channel';
}

export interface CountsObject extends Recipe<Distribution> {
  readonly kind: 'counts';
}

export type Inspected = StateObject | OperatorObject | ChannelObject | CountsObject;

/** Small enough to be made and checked while a submission waits. */
export function isTiny({ entries, work }: Recipe<unknown>): boolean {
  return entries <= 256 && work <= 2 ** 14;
}

/** A term of a Pauli sum weighs as much as this many entries of a matrix. */
export function termEntries(numQubits: number): number {
  return 8 + numQubits / 4;
}
