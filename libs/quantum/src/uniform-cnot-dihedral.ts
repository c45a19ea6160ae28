import { zeros, type RandomStream } from '@shotyard/linalg';
import { countWordBits } from './bit-masks.ts';
import { Operator } from './operator.ts';

/** A x for every x, where A is a uniform invertible matrix of bits. */
function linearImages(size: number, random: RandomStream): number[] {
  const images = [0];
  while (images.length < size) {
    const column = random.integer(size);
    if (!images.includes(column)) images.push(...images.map((image) => image ^ column));
  }
  return images;
}

/**
 * Uniform in the group that X, T and CX generate, without its global phase: |x> goes to
 * exp(i pi p(x) / 4) |A x + b>. In p, a product of k <= 3 bits has a multiple of 2^(k-1) modulo 8.
 */
export function uniformCnotDihedral(numQubits: number, random: RandomStream): Operator {
  const size = 2 ** numQubits;
  const eighths = new Int32Array(size);
  for (let bits = 1; bits < size; bits++) {
    const degree = countWordBits(bits);
    if (degree > 3) continue;
    const weight = random.integer(8) << (degree - 1);
    for (let x = 0; x < size; x++) if ((x & bits) === bits) eighths[x] += weight;
  }
  const shift = random.integer(size);
  const matrix = zeros(size);
  linearImages(size, random).forEach((image, x) => {
    const angle = ((eighths[x] % 8) * Math.PI) / 4;
    matrix.data.set([Math.cos(angle), Math.sin(angle)], 2 * ((image ^ shift) * size + x));
  });
  return Operator.fromMatrix(matrix);
}
