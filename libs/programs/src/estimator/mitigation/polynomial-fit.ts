/** A least-squares polynomial is linear in the data: each of these is a list of their weights. */
export interface PolynomialFit {
  readonly atZero: number[];
  /** For each point, the polynomial's value there. */
  readonly atPoints: number[][];
}

/**
 * There must be more distinct `points` than `degree`. The basis is made orthonormal on the points,
 * which stays accurate where the normal equations would not.
 */
export function polynomialFit(
  points: readonly number[],
  degree: number,
  weights: readonly number[] = points.map(() => 1),
): PolynomialFit {
  // Each polynomial is held as its values at the points, and then at zero.
  const places = [...points, 0];
  const inner = (left: number[], right: number[]): number =>
    weights.reduce((sum, weight, i) => sum + weight * left[i] * right[i], 0);
  const basis: number[][] = [];
  while (basis.length <= degree) {
    let next = basis.at(-1)?.map((value, i) => value * places[i]) ?? places.map(() => 1);
    // The second round removes what rounding left of the first.
    for (const known of [...basis, ...basis]) {
      const overlap = inner(next, known);
      next = next.map((value, i) => value - overlap * known[i]);
    }
    const norm = Math.sqrt(inner(next, next));
    basis.push(next.map((value) => value / norm));
  }
  const rows = places.map((_, at) =>
    weights.map((weight, i) => weight * basis.reduce((sum, one) => sum + one[at] * one[i], 0)),
  );
  return { atZero: rows.pop()!, atPoints: rows };
}
