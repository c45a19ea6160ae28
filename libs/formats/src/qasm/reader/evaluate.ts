import { LIMITS } from '@shotyard/contracts';
import { fail, locate } from '../source-error.ts';
import type {
  Chain,
  Expression,
  List,
  Operator,
  QubitType,
  Step,
  TypeSyntax,
} from '../syntax/tree.ts';
import { cast, toCondition, toInteger } from '../values/conversions.ts';
import { constant, exact, heldIn, isZero, knownValue, ZERO } from '../values/integers.ts';
import { operate, operateUnary } from '../values/operators.ts';
import { real } from '../values/reals.ts';
import { describe, type Integer, type Qubits, type Type, type Value } from '../values/value.ts';
import { evaluateCall } from './calls.ts';
import { measureInto } from './instructions.ts';
import { isReal } from './real-operands.ts';
import type { Scope } from './scope.ts';
import { select } from './selection.ts';

const WIDEST_ANGLE = 512;

/** These hand on the wish for a real number to their operands; the rest work on integers. */
const keepsReal = (operator: Operator): boolean =>
  operator === '*' || operator === '/' || operator === '+' || operator === '-' || operator === '**';

const wordsOf = (value: Value): number => (value.kind === 'integer' ? value.span >> 6 : 0);

/** The right side runs only where the left does not decide, since it may act on qubits. */
function shortCircuit(
  left: Integer,
  operator: '&&' | '||',
  operand: Expression,
  scope: Scope,
): Integer {
  const known = knownValue(left);
  if (known !== undefined && (known === 0n) === (operator === '&&')) return exact(left, '!=', ZERO);
  if (known !== undefined) return exact(left, operator, evaluateCondition(operand, scope));
  const [operations, right] = scope.circuit.capture(() => evaluateCondition(operand, scope));
  if (operations.length > 0)
    scope.circuit.emitIf(operator === '&&' ? left : isZero(left), operations);
  return exact(left, operator, right);
}

/** Charges for arithmetic on long integers, whose products take quadratic time. */
export function applyOperator(
  left: Value,
  operator: Operator,
  right: Value,
  scope: Scope,
  wantsReal: boolean,
): Value {
  const isProduct = operator === '*' || operator === '/' || operator === '%';
  scope.circuit.spend(2 + (isProduct ? wordsOf(left) * wordsOf(right) : 0));
  const result = operate(left, operator, right, wantsReal);
  scope.circuit.spend(
    operator === '**' ? wordsOf(result) ** 2 + weightOf(result) : 2 * wordsOf(result),
  );
  return result;
}

function weightOf(value: Value): number {
  return value.kind === 'integer' ? value.weight : 0;
}

function applyStep(
  left: Value,
  { operator, operand, at }: Step,
  scope: Scope,
  wantsReal: boolean,
): Value {
  try {
    if (operator === '&&' || operator === '||')
      return shortCircuit(toCondition(left), operator, operand, scope);
    return applyOperator(left, operator, evaluate(operand, scope, wantsReal), scope, wantsReal);
  } catch (error) {
    throw locate(error, at);
  }
}

/** The last step that needs integers although a real number is wanted, or -1. */
function lastIntegerStep({ first, steps }: Chain, scope: Scope): number {
  const last = steps.findLastIndex(({ operator }) => !keepsReal(operator));
  if (last < 0 || steps[last].operator !== '%') return last;
  // Steps come from the tightest to the loosest, so those before a remainder are products.
  const operands = [first, ...steps.slice(0, last + 1).map(({ operand }) => operand)];
  const firstReal = operands.findIndex((operand) => isReal(operand, scope));
  if (firstReal < 0) return last;
  return steps.findLastIndex(({ operator }, i) => operator === '%' && i + 1 < firstReal);
}

function evaluateChain(chain: Chain, scope: Scope, wantsReal: boolean): Value {
  const { first, steps } = chain;
  const lastOnIntegers = wantsReal ? lastIntegerStep(chain, scope) : steps.length;
  let value = evaluate(first, scope, lastOnIntegers < 0);
  for (let i = 0; i < steps.length; i++)
    value = applyStep(value, steps[i], scope, i > lastOnIntegers);
  return value;
}

function joinQubits({ items }: List, scope: Scope): Qubits {
  const parts = items.map((item) => evaluateQubits(item, scope).qubits);
  for (const part of parts) scope.circuit.spend(part.length);
  return { kind: 'qubits', qubits: parts.flat(), single: false };
}

function valueOf(node: Expression, scope: Scope, wantsReal: boolean): Value {
  switch (node.kind) {
    case 'name': {
      const meaning = scope.get(node);
      return meaning.kind === 'variable' ? meaning.read() : meaning;
    }
    case 'integer':
      return constant(BigInt(node.value));
    case 'real':
      return real(node.value);
    case 'boolean':
      return constant(BigInt(node.value), 'bool', 1);
    case 'bitstring':
      scope.circuit.spend(node.digits.length >> 3);
      return constant(BigInt(`0b${node.digits}`), 'bit', node.digits.length);
    case 'time':
      return { kind: 'duration', length: real(node.value), unit: node.unit };
    case 'physical':
      scope.circuit.usePhysicalQubit(node.qubit);
      return { kind: 'qubits', qubits: [node.qubit], single: true };
    case 'chain':
      return evaluateChain(node, scope, wantsReal);
    case 'unary':
      return operateUnary(
        node.operator,
        evaluate(node.operand, scope, wantsReal && node.operator === '-'),
      );
    case 'index':
      return select(node, scope);
    case 'list':
      return joinQubits(node, scope);
    case 'call':
      return evaluateCall(node, scope, wantsReal);
    case 'cast': {
      const type = evaluateType(node.type, scope);
      return cast(evaluateFor(type, node.operand, scope), type);
    }
    case 'measure': {
      const { qubits } = evaluateQubits(node.operand, scope);
      const bits = scope.circuit.addBits(qubits.length);
      measureInto(bits, qubits, scope);
      return heldIn(bits, 'bit');
    }
  }
}

/** `wantsReal` says that the value will be used as a real number, so that 3 / 5 is 0.6. */
export function evaluate(node: Expression, scope: Scope, wantsReal = false): Value {
  const { circuit } = scope;
  try {
    circuit.enterValue();
    const value = valueOf(node, scope, wantsReal);
    circuit.leaveValue();
    if (value.kind === 'integer' && value.value.kind === 'constant')
      circuit.spend(2 * wordsOf(value));
    return value;
  } catch (error) {
    throw locate(error, node.at);
  }
}

/** Evaluates and converts, blaming the expression if its value is of the wrong kind. */
export function evaluateAs<Result>(
  convert: (value: Value) => Result,
  node: Expression,
  scope: Scope,
  wantsReal = false,
): Result {
  try {
    return convert(evaluate(node, scope, wantsReal));
  } catch (error) {
    throw locate(error, node.at);
  }
}

export function isRealType({ name }: Type): boolean {
  return name === 'float' || name === 'angle' || name === 'duration';
}

/** The value of an expression that will be converted to `type`. */
export function evaluateFor(type: Type, node: Expression, scope: Scope): Value {
  return evaluate(node, scope, isRealType(type));
}

export function evaluateCondition(node: Expression, scope: Scope): Integer {
  return evaluateAs(toCondition, node, scope);
}

/** An integer that the text decides; `what` names its place. */
export function evaluateKnown(node: Expression, scope: Scope, what: string): bigint {
  const known = knownValue(evaluateAs(toInteger, node, scope));
  return (
    known ??
    fail(
      `${what} cannot depend on a measurement, or on bits or variables that one could change.`,
      node.at,
    )
  );
}

export function evaluateQubits(node: Expression, scope: Scope): Qubits {
  const value = evaluate(node, scope);
  return value.kind === 'qubits'
    ? value
    : fail(`Expected qubits, but this is ${describe(value)}.`, node.at);
}

export function evaluateWidth({ width }: TypeSyntax | QubitType, scope: Scope): number | undefined {
  if (!width) return undefined;
  const size = evaluateKnown(width, scope, 'A size');
  return size < 0n ? fail('A size cannot be negative.', width.at) : Number(size);
}

export function evaluateType(syntax: TypeSyntax, scope: Scope): Type {
  const { kind: name, at } = syntax;
  const width = evaluateWidth(syntax, scope);
  if (width === undefined) return { name };
  if (name === 'bool' || name === 'duration') fail(`A ${name} has no size.`, at);
  const widest = name === 'angle' ? WIDEST_ANGLE : LIMITS.bits;
  if (width > widest)
    fail(`The type ${name} may have at most ${widest.toLocaleString('en')} bits.`, at);
  if (width === 0 && name !== 'bit') fail(`The type ${name} needs at least one bit.`, at);
  return { name, width };
}
