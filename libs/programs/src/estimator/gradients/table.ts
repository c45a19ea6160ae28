import type { EstimatorResult } from '../schema.ts';

/** A table's further columns. An element takes a row for each parameter, and at least one. */
export function gradientColumns(pubs: EstimatorResult['pubs']): {
  names: string[];
  rows(pub: number, index: number): (number | string)[][];
} {
  const bound = pubs.some((pub) => pub.gradientDiscardedNorm) ? ['gradientDiscardedNorm'] : [];
  const names = pubs[0].gradients ? ['parameter', 'gradient', 'gradientStd', ...bound] : [];
  const rows = (pub: number, index: number): (number | string)[][] => {
    const { parameters = [], gradients, gradientStds, gradientDiscardedNorm } = pubs[pub];
    if (parameters.length === 0) return [names.map(() => '')];
    return parameters.map((name, i) => {
      const at = index * parameters.length + i;
      const bounds = bound.map(() => gradientDiscardedNorm?.[at] ?? 0);
      return [name, gradients![at], gradientStds![at], ...bounds];
    });
  };
  return { names, rows };
}
