import { fail } from '../source-error.ts';
import type { Assignment, Expression, Index } from '../syntax/tree.ts';
import { convert, toInteger, widthOf } from '../values/conversions.ts';
import { toPattern } from '../values/functions.ts';
import { constant, knownValue, wrap } from '../values/integers.ts';
import type { Integer, Type, Value } from '../values/value.ts';
import { applyOperator, evaluate, evaluateFor, evaluateQubits, isRealType } from './evaluate.ts';
import { measureInto } from './instructions.ts';
import type { Scope } from './scope.ts';
import { bitsOf, checkDistinct, positionsOf } from './selection.ts';
import type { Variable } from './variable.ts';

function measure(operand: Expression, target: () => readonly number[], scope: Scope): void {
  const { qubits } = evaluateQubits(operand, scope);
  measureInto(target(), qubits, scope);
}

export function assignWhole(variable: Variable, value: Expression, scope: Scope): void {
  if (value.kind === 'measure' && variable.type.name === 'bit') {
    measure(value.operand, () => variable.store(variable.isKnownHere()), scope);
  } else {
    variable.write(evaluateFor(variable.type, value, scope));
  }
}

/** What `=`, or an operator such as `+=`, puts into a target of this type. */
function newValue({ target, operator, value }: Assignment, type: Type, scope: Scope): Value {
  if (!operator) return evaluateFor(type, value, scope);
  const wantsReal = isRealType(type) && operator !== '<<' && operator !== '>>';
  return applyOperator(
    evaluate(target, scope),
    operator,
    evaluate(value, scope, wantsReal),
    scope,
    wantsReal,
  );
}

function newBits(node: Assignment, width: number, scope: Scope): Integer {
  const type: Type = { name: 'bit', width };
  return toInteger(convert(newValue(node, type, scope), type));
}

/** Setting some bits of a known integer to known values leaves it known. */
function assignKnownPart(node: Assignment, target: Index, variable: Variable, scope: Scope): void {
  const whole = toPattern(variable.read());
  const positions = positionsOf(target, whole.width, scope);
  checkDistinct(positions, 'bit');
  const part = newBits(node, positions.length, scope);
  const known = knownValue(part);
  if (known === undefined) {
    const bits = variable.store();
    return scope.circuit.emitAssign(
      positions.map((i) => bits[i]),
      part,
    );
  }
  scope.circuit.spend(positions.length * (2 + (widthOf(variable.type) >> 5)));
  let pattern = knownValue(whole)!;
  positions.forEach((position, i) => {
    const differs = ((pattern >> BigInt(position)) ^ (known >> BigInt(i))) & 1n;
    pattern ^= differs << BigInt(position);
  });
  variable.write(wrap(constant(pattern), whole.type, whole.width));
}

export function assign(node: Assignment, scope: Scope): void {
  const { target, operator, value } = node;
  const named = target.kind === 'index' ? target.target : target;
  const meaning = named.kind === 'name' ? scope.get(named) : undefined;
  if (meaning?.kind === 'variable') {
    if (target.kind !== 'index') {
      return operator
        ? meaning.write(newValue(node, meaning.type, scope))
        : assignWhole(meaning, value, scope);
    }
    const { name } = meaning.type;
    if (name === 'float' || name === 'duration') fail(`A ${name} has no bits to assign to.`);
    if (meaning.isKnownHere() && value.kind !== 'measure')
      return assignKnownPart(node, target, meaning, scope);
  }
  const bits = bitsOf(target, scope);
  checkDistinct(bits, 'bit');
  if (value.kind === 'measure' && !operator) measure(value.operand, () => bits, scope);
  else scope.circuit.emitAssign(bits, newBits(node, bits.length, scope));
}
