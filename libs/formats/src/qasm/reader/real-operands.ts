import type { Call, Expression, Operator } from '../syntax/tree.ts';
import { BUILT_INS } from '../values/functions.ts';
import type { Scope } from './scope.ts';

const ARITHMETIC: ReadonlySet<Operator> = new Set(['+', '-', '*', '/', '%', '**']);

function returnsReal({ name, args }: Call, scope: Scope): boolean {
  const subroutine = scope.program.subroutines.get(name);
  if (subroutine) return subroutine.returns?.kind === 'float';
  if (name === 'pow' || name === 'mod') return args.some((arg) => isReal(arg, scope));
  return BUILT_INS.get(name)?.takesReals ?? false;
}

/**
 * Whether an expression is a real number however its integers divide. It is not evaluated, since
 * that may act on qubits. A remainder of such an operand is real, and any other is of integers.
 */
export function isReal(node: Expression, scope: Scope): boolean {
  scope.circuit.spend(1);
  switch (node.kind) {
    case 'name': {
      const meaning = scope.get(node);
      return meaning.kind === 'variable' ? meaning.type.name === 'float' : meaning.kind === 'real';
    }
    case 'unary':
      return node.operator === '-' && isReal(node.operand, scope);
    case 'chain':
      return (
        node.steps.every(({ operator }) => ARITHMETIC.has(operator)) &&
        (isReal(node.first, scope) || node.steps.some(({ operand }) => isReal(operand, scope)))
      );
    case 'call':
      return returnsReal(node, scope);
    case 'cast':
      return node.type.kind === 'float';
    default:
      return node.kind === 'real';
  }
}
