import type { Gate, Operation } from '@shotyard/circuit';
import type { GateNesting } from '../../gate-nesting.ts';
import type { QpySynthesis } from '../library/gate-request.ts';
import type { CircuitRecord, CustomOperation } from '../records/records.ts';
import type { Resolve } from './angles.ts';
import type { Unitary } from './gates.ts';
import type { Work } from './work.ts';

/** What all parts of one circuit share. */
export interface Build {
  readonly work: Work;
  readonly synthesis: QpySynthesis;
  readonly nesting: GateNesting;
  /** 1 for a qubit that may not be in |0> at this point. */
  readonly used: Uint8Array;
  /** The bits of each variable, by its UUID. */
  readonly variables: Map<string, readonly number[]>;
  /** Undefined for a definition that is no gate. */
  readonly defined: Map<CustomOperation, Unitary | undefined>;
  /** By their operators, since the file repeats a gate for each use. */
  readonly evolutions: Map<string, Gate>;
}

/** Enough to make a gate of an instruction. */
export interface GateScope {
  readonly build: Build;
  readonly record: CircuitRecord;
  readonly resolve: Resolve;
  readonly depth: number;
}

/** A circuit of the file, in its place within the whole. */
export interface Scope extends GateScope {
  /** Where its qubits and bits lie in the whole. */
  readonly qubits: readonly number[];
  readonly bits: readonly number[];
  readonly outer?: Scope;
  readonly block: Operation[];
  /** What `break` and `continue` come to, inside a loop. */
  readonly jumps?: Readonly<Record<'break' | 'continue', readonly Operation[]>>;
}

export function emit({ build, block }: Scope, operation: Operation): void {
  build.work.addOperations(operation.kind === 'gate' ? operation.gate.size : 1);
  if (operation.kind === 'gate') markUsed(build, operation.qubits);
  if (operation.kind === 'reset') build.used[operation.qubit] = 0;
  block.push(operation);
}

export function markUsed({ used }: Build, qubits: readonly number[]): void {
  for (const qubit of qubits) used[qubit] = 1;
}
