import type { SubspaceKernel } from './kernel.ts';
import { TypescriptProjection } from './typescript-projection.ts';

export const typescriptKernel: SubspaceKernel = {
  project: (operator, basis, bytes) => new TypescriptProjection(operator, basis, bytes),

  dots({ data, length }, left, right) {
    return new Float64Array(left.length * right.length).map((_, at) => {
      const a = left[Math.floor(at / right.length)] * length;
      const b = right[at % right.length] * length;
      let sum = 0;
      for (let row = 0; row < length; row++) sum += data[a + row] * data[b + row];
      return sum;
    });
  },

  combine({ data, length }, from, weights, to) {
    const old = new Float64Array(from.length);
    for (let row = 0; row < length; row++) {
      for (let i = 0; i < from.length; i++) old[i] = data[from[i] * length + row];
      for (let j = 0; j < to.length; j++) {
        let sum = 0;
        for (let i = 0; i < from.length; i++) sum += old[i] * weights[i * to.length + j];
        data[to[j] * length + row] = sum;
      }
    }
  },

  damp(column, diagonal, least, gap) {
    for (let i = 0; i < column.length; i++) column[i] *= gap / (diagonal[i] - least + gap);
  },
};
