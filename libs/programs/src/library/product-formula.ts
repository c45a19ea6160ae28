/** Evolves under one term, for a share of a step's time. */
export type Stage = readonly [term: number, share: number];

/** How often one step of `productFormula` evolves under each term, at most. */
export function passesOf(order: number): number {
  return order === 1 ? 1 : 2 * 5 ** (order / 2 - 1);
}

/**
 * One step, first stage first. Order 1 takes the terms in turn, and order 2 goes there and back.
 * Above that, Suzuki's S_k(t) = S(pt)^2 S((1 - 4p)t) S(pt)^2, where S is of order k - 2 and
 * p = 1 / (4 - 4^(1 / (k - 1))).
 */
export function productFormula(terms: number, order: number): Stage[] {
  if (order === 1 || terms <= 1) return Array.from({ length: terms }, (_, term) => [term, 1]);
  if (order === 2) {
    const there = Array.from({ length: terms - 1 }, (_, term): Stage => [term, 1 / 2]);
    return [...there, [terms - 1, 1], ...there.toReversed()];
  }
  const lower = productFormula(terms, order - 2);
  const p = 1 / (4 - 4 ** (1 / (order - 1)));
  return [p, p, 1 - 4 * p, p, p].flatMap((scale) =>
    lower.map(([term, share]): Stage => [term, scale * share]),
  );
}
