import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { cutWithin } from './error-budget.ts';

it('drops what sorting all terms would drop, and reports just that', () => {
  const random = new RandomStream(3);
  for (let trial = 0; trial < 600; trial++) {
    // Sparse or dense, with ties, some of them on the edges of bins.
    const [spread, pNorm] = [[0.2, 3, 60][trial % 3], trial % 2 ? 1 : 2] as const;
    const drawn = () => 2 ** (trial % 5 ? -spread * random.uniform() : -random.integer(6));
    const sizes = Array.from({ length: 1 + random.integer(40) }, drawn).flatMap((size) =>
      Array(1 + random.integer(2)).fill(size),
    );
    const budget = 2 ** (6 - (6 + spread) * random.uniform());
    const normBelow = (bound: number) =>
      sizes.reduce((sum, size) => sum + (size < bound ? size ** pNorm : 0), 0) ** (1 / pNorm);
    const best = Math.max(...sizes.filter((size) => normBelow(size) <= budget));

    const cut = cutWithin(Float64Array.from(sizes), budget, pNorm, { oneNorm: 0, squares: 0 });
    expect(sizes.filter((size) => size >= cut.threshold)).toEqual(
      sizes.filter((size) => size >= best),
    );
    expect(pNorm === 1 ? cut.oneNorm : Math.sqrt(cut.squares)).toBeCloseTo(normBelow(best), 12);
  }
});
