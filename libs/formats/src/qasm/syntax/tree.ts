import type { ClassicalOperator } from '@shotyard/circuit';

/** `at` is an offset into the text. */
type Node<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind; at: number } & Fields>;

export type Operator = ClassicalOperator | '**';
export type TypeName = 'bit' | 'bool' | 'int' | 'uint' | 'angle' | 'float' | 'duration';

export type Name = Node<'name', { name: string }>;
export type TypeSyntax = Node<TypeName, { width?: Expression }>;
export type QubitType = Node<'qubit', { width?: Expression }>;
export type Range = Node<'range', { start?: Expression; step?: Expression; end?: Expression }>;
export type List = Node<'list', { items: readonly Expression[] }>;
export type Selector = Expression | Range;
export type Index = Node<'index', { target: Expression; selector: Selector }>;
export type Call = Node<'call', { name: string; args: readonly Expression[] }>;
export type Step = Readonly<{ at: number; operator: Operator; operand: Expression }>;
/** Operators applied from left to right. It is flat, so that its length needs no stack. */
export type Chain = Node<'chain', { first: Expression; steps: readonly Step[] }>;

export type Expression =
  | Name
  | Index
  | Call
  | Chain
  /** `{a, b}`, or `a ++ b`. */
  | List
  /** A number wherever that is exact. */
  | Node<'integer', { value: number | bigint }>
  | Node<'real', { value: number }>
  | Node<'boolean', { value: boolean }>
  | Node<'bitstring', { digits: string }>
  | Node<'time', { value: number; unit: 's' | 'dt' }>
  | Node<'physical', { qubit: number }>
  | Node<'unary', { operator: '-' | '!' | '~'; operand: Expression }>
  | Node<'cast', { type: TypeSyntax; operand: Expression }>
  | Node<'measure', { operand: Expression }>;

export type Modifier = Node<'inv' | 'pow' | 'ctrl' | 'negctrl', { argument?: Expression }>;

/** A call of a gate, or of a subroutine whose value is not used. */
export type Apply = Node<
  'apply',
  {
    name: string;
    modifiers: readonly Modifier[];
    args: readonly Expression[];
    operands: readonly Expression[];
  }
>;

export type Block = readonly Statement[];

export type Declare = Node<
  'declare',
  { role?: 'const' | 'input' | 'output'; type: TypeSyntax; name: Name; value?: Expression }
>;
/** An opaque gate has no body. */
export type GateDefinition = Node<
  'gate',
  { name: Name; params: readonly Name[]; qubits: readonly Name[]; body?: Block }
>;
export type Argument = Readonly<{ type: TypeSyntax | QubitType; name: Name }>;
export type Subroutine = Node<
  'def',
  { name: Name; args: readonly Argument[]; returns?: TypeSyntax; body: Block }
>;
export type Assignment = Node<
  'assign',
  { target: Expression; operator?: Operator; value: Expression }
>;
export type For = Node<'for', { type?: TypeSyntax; name: Name; values: Selector; body: Block }>;
export type While = Node<'while', { condition: Expression; body: Block }>;
export type Case = Readonly<{ labels: readonly Expression[]; body: Block }>;
export type Switch = Node<
  'switch',
  { subject: Expression; cases: readonly Case[]; otherwise: Block }
>;

export type Statement =
  | Apply
  | Declare
  | GateDefinition
  | Subroutine
  | Assignment
  | For
  | While
  | Switch
  | Node<'qubits', { type: QubitType; name: Name }>
  | Node<'let', { name: Name; value: Expression }>
  | Node<'discard', { value: Expression }>
  | Node<'reset' | 'barrier', { operands: readonly Expression[] }>
  | Node<'delay', { duration: Expression; operands: readonly Expression[] }>
  | Node<'if', { condition: Expression; then: Block; otherwise: Block }>
  | Node<'block', { duration?: Expression; body: Block }>
  | Node<'break' | 'continue'>
  | Node<'return', { value?: Expression }>;
