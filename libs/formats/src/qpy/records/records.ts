// What a QPY file says, before it is given a meaning.
import type { Cursor } from './cursor.ts';

export interface ParameterSymbol {
  readonly uuid: string;
  readonly name: string;
  /** The name of its vector, or else its own. */
  readonly stem: string;
  /** Its place in its vector, or else -1. */
  readonly index: number;
}

export interface VectorRecord {
  readonly name: string;
  readonly uuid: string;
}

/** What reading a value needs to know of the circuit around it. */
export interface Setting {
  readonly version: number;
  readonly vectors: readonly VectorRecord[];
  readonly depth: number;
}

export interface Formula {
  readonly kind: 'formula';
  readonly symbols: readonly ParameterSymbol[];
  readonly steps: readonly FormulaStep[];
}

export type FormulaStep =
  | { readonly kind: 'operand'; readonly value: Value }
  | { readonly kind: 'operator'; readonly code: number }
  | { readonly kind: 'substitution'; readonly values: ReadonlyMap<string, Value> };

/** A `bool` has width 1. The others, which no bits hold here, have 0. */
export interface ClassicalType {
  readonly name: 'bool' | 'uint' | 'float' | 'duration';
  readonly width: number;
}

export type BitReference =
  | { readonly kind: 'clbit'; readonly index: number }
  | { readonly kind: 'register'; readonly name: string };

interface Duration {
  readonly kind: 'duration';
  readonly length: number;
  readonly unit: string;
}

export type ClassicalNode = { readonly type: ClassicalType } & (
  | BitReference
  | Duration
  | { readonly kind: 'variable'; readonly index: number }
  | { readonly kind: 'stretch' | 'float' }
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'cast'; readonly operand: ClassicalNode }
  | { readonly kind: 'unary'; readonly code: number; readonly operand: ClassicalNode }
  | {
      readonly kind: 'binary';
      readonly code: number;
      readonly left: ClassicalNode;
      readonly right: ClassicalNode;
    }
  | { readonly kind: 'index'; readonly target: ClassicalNode; readonly index: ClassicalNode }
);

export type Modifier =
  | { readonly kind: 'inverse' }
  | { readonly kind: 'control'; readonly count: number; readonly state: number }
  | { readonly kind: 'power'; readonly exponent: number };

/** A `number` is Python's float, and a `bigint` its int. */
export type Value =
  | number
  | bigint
  | BitReference
  | Formula
  | Modifier
  | { readonly kind: 'none' | 'default' }
  | { readonly kind: 'complex'; readonly re: number; readonly im: number }
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'array'; readonly content: Buffer }
  | { readonly kind: 'symbol'; readonly symbol: ParameterSymbol }
  | { readonly kind: 'classical'; readonly node: ClassicalNode }
  | { readonly kind: 'tuple'; readonly items: readonly Value[] }
  | { readonly kind: 'range'; readonly start: bigint; readonly stop: bigint; readonly step: bigint }
  | { readonly kind: 'block'; readonly circuit: CircuitRecord };

export interface Instruction {
  /** Of Qiskit's class, or of one of the circuit's custom operations. */
  readonly name: string;
  readonly label: string;
  readonly numQubits: number;
  /** Both are empty in the base of an annotated operation. */
  readonly qubits: readonly number[];
  readonly clbits: readonly number[];
  readonly params: readonly Value[];
  readonly condition?: { readonly subject: Value; readonly equals?: bigint };
  readonly numControls: number;
  /** Bit i is the state on which control i acts. */
  readonly controlState: number;
}

export type CustomOperation = { readonly name: string } & (
  | { readonly kind: 'opaque' }
  | {
      readonly kind: 'defined';
      /** With every control closed. */
      readonly definition: CircuitRecord;
      readonly numControls: number;
      readonly controlState: number;
    }
  | { readonly kind: 'annotated'; readonly base: Instruction }
  | { readonly kind: 'evolution'; readonly payload: Cursor; readonly version: number }
);

export interface RegisterRecord {
  readonly name: string;
  readonly isClassical: boolean;
  readonly isInCircuit: boolean;
  readonly size: number;
  /** The circuit's index of each bit, or of the first if the rest follow it. */
  readonly indices: readonly number[] | number;
}

export interface VariableRecord {
  readonly uuid: string;
  readonly name: string;
  readonly isInput: boolean;
  readonly type: ClassicalType;
}

export interface CircuitRecord {
  readonly name: string;
  readonly metadata: Buffer;
  readonly numQubits: number;
  readonly numClbits: number;
  readonly phase: Value;
  /** The classical ones that are in the circuit, in their order. */
  readonly registers: ReadonlyMap<string, RegisterRecord>;
  readonly variables: readonly VariableRecord[];
  readonly customs: ReadonlyMap<string, CustomOperation>;
  readonly instructions: readonly Instruction[];
}

export type ValueOf<Kind> = Extract<Value, object> & { readonly kind: Kind };

export function isKind<Kind extends Extract<Value, object>['kind']>(
  value: Value | undefined,
  kind: Kind,
): value is ValueOf<Kind> {
  return typeof value === 'object' && value.kind === kind;
}
