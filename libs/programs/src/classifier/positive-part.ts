import { hermitianEigensystem, zeros } from '@shotyard/linalg';

/** A negative eigenvalue that is so small beside the largest is only rounding. */
const ROUNDING = 1e-13;

/**
 * Projects every row of the kernel off the training block's eigenvectors of negative eigenvalue.
 * That block becomes the nearest positive semidefinite matrix, and a later row that equals a
 * training row still equals it.
 */
export function positivePart(
  kernel: Float64Array,
  size: number,
): { values: Float64Array; negativeEigenvalues: number[] } {
  const block = zeros(size);
  for (let at = 0; at < size * size; at++) block.data[2 * at] = kernel[at];
  const { values: spectrum, vectors } = hermitianEigensystem(block);
  const negativeEigenvalues = [...spectrum].filter((one) => one < -ROUNDING * spectrum[size - 1]);

  const values = kernel.slice();
  negativeEigenvalues.forEach((_, column) => {
    // The projector is real, so it is the sum of those on the real and the imaginary parts.
    for (const part of [0, 1]) {
      const vector = spectrum.map((_, t) => vectors.data[2 * (t * size + column) + part]);
      for (let start = 0; start < kernel.length; start += size) {
        let along = 0;
        for (let t = 0; t < size; t++) along += kernel[start + t] * vector[t];
        for (let t = 0; t < size; t++) values[start + t] -= along * vector[t];
      }
    }
  });
  return { values, negativeEigenvalues };
}
