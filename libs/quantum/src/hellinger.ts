/** The probability of each outcome. One that is not listed has none. */
export type Distribution = ReadonlyMap<string, number>;

/** sqrt(sum of (sqrt p - sqrt q)^2 / 2). */
export function hellingerDistance(p: Distribution, q: Distribution): number {
  let sum = 0;
  for (const [outcome, chance] of p)
    sum += (Math.sqrt(chance) - Math.sqrt(q.get(outcome) ?? 0)) ** 2;
  for (const [outcome, chance] of q) if (!p.has(outcome)) sum += chance;
  return Math.sqrt(Math.min(1, sum / 2));
}

/** (1 - distance^2)^2, which is (sum of sqrt(p q))^2. */
export function hellingerFidelity(p: Distribution, q: Distribution): number {
  return (1 - hellingerDistance(p, q) ** 2) ** 2;
}
