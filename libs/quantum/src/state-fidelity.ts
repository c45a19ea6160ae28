import { adjoint, innerProduct, multiply, singularValues, sum } from '@shotyard/linalg';
import { stateFactor, type State } from './state.ts';
import { Statevector } from './statevector.ts';

/** (tr sqrt(sqrt(rho) sigma sqrt(rho)))^2, which for pure states is |<a|b>|^2. */
export function stateFidelity(left: State, right: State): number {
  if (left instanceof Statevector) {
    if (right instanceof Statevector) return Math.hypot(...left.inner(right)) ** 2;
    const column = left.toColumn();
    return Math.max(0, innerProduct(column, multiply(right.toMatrix(), column))[0]);
  }
  if (right instanceof Statevector) return stateFidelity(right, left);
  const overlaps = multiply(adjoint(stateFactor(left)), stateFactor(right));
  return sum(singularValues(overlaps)) ** 2;
}
