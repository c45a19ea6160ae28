import type { Matrix } from '@shotyard/linalg';
import { parity } from '../../parity.ts';

/** The most by which an entry of P U may differ from that of U Q, where Q is taken as U† P U. */
export const CLIFFORD_TOLERANCE = 1e-12;

/** i^phase X^x Z^z, where bit j of `x` and of `z` belongs to qubit j. */
export interface SmallPauli {
  x: number;
  z: number;
  phase: number;
}

/** An entry of U† P U, for a P without phase. */
function conjugatedEntry(
  { rows: size, data }: Matrix,
  { x, z }: SmallPauli,
  row: number,
  col: number,
): [number, number] {
  let [re, im] = [0, 0];
  for (let k = 0; k < size; k++) {
    const sign = 1 - 2 * parity(k & z);
    const left = 2 * ((k ^ x) * size + row);
    const right = 2 * (k * size + col);
    re += sign * (data[left] * data[right] + data[left + 1] * data[right + 1]);
    im += sign * (data[left] * data[right + 1] - data[left + 1] * data[right]);
  }
  return [re, im];
}

/** The only Pauli that U† P U can be. Column c of a Pauli holds i^phase (-1)^(z.c), in row c ^ x. */
function likelyImage(unitary: Matrix, pauli: SmallPauli): SmallPauli | undefined {
  for (let x = 0; x < unitary.rows; x++) {
    const [re, im] = conjugatedEntry(unitary, pauli, x, 0);
    if (!(re * re + im * im > 0.5)) continue;
    let z = 0;
    for (let bit = 1; bit < unitary.rows; bit *= 2) {
      const [otherRe, otherIm] = conjugatedEntry(unitary, pauli, x ^ bit, bit);
      if (re * otherRe + im * otherIm < 0) z |= bit;
    }
    return { x, z, phase: Math.round(Math.atan2(im, re) / (Math.PI / 2)) & 3 };
  }
  return undefined;
}

/** Whether P U = U Q. This is of first order in the error of an angle, as a trace would not be. */
function isImage({ rows: size, data }: Matrix, pauli: SmallPauli, image: SmallPauli): boolean {
  const [cos, sin] = [[1, 0, -1, 0][image.phase], [0, 1, 0, -1][image.phase]];
  for (let row = 0; row < size; row++) {
    for (let col = 0; col < size; col++) {
      const left = 2 * ((row ^ pauli.x) * size + col);
      const right = 2 * (row * size + (col ^ image.x));
      const sign = 1 - 2 * parity(((row ^ pauli.x) & pauli.z) ^ (col & image.z));
      const re = sign * data[left] - (cos * data[right] - sin * data[right + 1]);
      const im = sign * data[left + 1] - (cos * data[right + 1] + sin * data[right]);
      if (!(re * re + im * im <= CLIFFORD_TOLERANCE ** 2)) return false;
    }
  }
  return true;
}

/** U† P U for P = X and Z on qubit 0, then on qubit 1, and so on. Undefined unless U is Clifford. */
export function pauliImages(unitary: Matrix): SmallPauli[] | undefined {
  const images: SmallPauli[] = [];
  for (let bit = 1; bit < unitary.rows; bit *= 2) {
    for (const x of [bit, 0]) {
      const pauli = { x, z: bit ^ x, phase: 0 };
      const image = likelyImage(unitary, pauli);
      if (!image || !isImage(unitary, pauli, image)) return undefined;
      images.push(image);
    }
  }
  return images;
}
