import { upTo, type Matrix } from '@shotyard/linalg';
import type { PauliError } from '@shotyard/quantum';
import { transferOfKraus } from '../../density-matrix/transfer-matrix.ts';
import { parity } from '../../parity.ts';
import { CLIFFORD_TOLERANCE } from '../../stabilizer/clifford/pauli-images.ts';
import { LETTER_OF_BITS } from '../packed-terms.ts';

// A Pauli on a step's qubits is a number with a base-4 digit x + 2 z for each, the first qubit's
// lowest. Products are then exclusive ors. Every table leaves the identity as it is.

/** P becomes `factors[P]` times `images[P]`. The images are linear in P, and distinct. */
export const MAP = 0;
/**
 * A P with `factors[P]` other than 0 anticommutes with the generator G = `images[0]`. It becomes
 * `factors[0]` times P, plus `factors[P]` times P ^ G.
 */
export const ROTATION = 1;
/** P becomes the sum over Q of `factors[P * 4^width + Q]` times Q. */
const TRANSFER = 2;

export interface Table {
  readonly kind: typeof MAP | typeof ROTATION | typeof TRANSFER;
  readonly images: readonly number[];
  readonly factors: readonly number[];
}

/** A sum within this share of its parts is what rounding left of a zero. */
export const CANCELLED = 2 ** -49;

const X_BITS = 0x55555555;

const paulisOn = (width: number): number[] => upTo(4 ** width);

const swapXAndZ = (pauli: number): number => ((pauli & X_BITS) << 1) | ((pauli >> 1) & X_BITS);

/** The Pauli with these X and Z bits. */
export function pauliOf(x: number, z: number): number {
  let pauli = 0;
  for (let i = 0; (x | z) >> i; i++) pauli |= (((x >> i) & 1) + 2 * ((z >> i) & 1)) << (2 * i);
  return pauli;
}

/** By 4 a + b: the power of i in the product of the letters a and b. */
const PRODUCT_PHASES = [0, 0, 0, 0, 0, 0, 3, 1, 0, 1, 0, 3, 0, 3, 1, 0];

/** The power of i in the product of two Paulis. */
export function productPhase(left: number, right: number): number {
  let phase = 0;
  for (; left > 0; left >>= 2, right >>= 2) phase += PRODUCT_PHASES[4 * (left & 3) + (right & 3)];
  return phase & 3;
}

/** exp(-i angle G / 2) takes a P that anticommutes with G to cos(angle) P + sin(angle) i G P. */
export function rotationTable(letters: string, angle: number): Table {
  const generator = [...letters].reduce(
    (pauli, letter, i) => pauli + LETTER_OF_BITS.indexOf(letter) * 4 ** i,
    0,
  );
  const paulis = paulisOn(letters.length);
  const signs = paulis.map((pauli) => [0, -1, 0, 1][productPhase(generator, pauli)]);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  if (Math.abs(sin) <= CLIFFORD_TOLERANCE) {
    return { kind: MAP, images: paulis, factors: signs.map((sign) => (sign ? Math.sign(cos) : 1)) };
  }
  if (Math.abs(cos) <= CLIFFORD_TOLERANCE) {
    return {
      kind: MAP,
      images: paulis.map((pauli) => (signs[pauli] ? pauli ^ generator : pauli)),
      factors: signs.map((sign) => sign * Math.sign(sin) || 1),
    };
  }
  return {
    kind: ROTATION,
    images: [generator],
    factors: signs.map((sign) => sign * sin).with(0, cos),
  };
}

/** Each error inverts the Paulis with which it anticommutes. */
export function pauliNoiseTable(width: number, errors: readonly PauliError[]): Table {
  const masks = errors.map(({ x, z }) => pauliOf(z, x));
  const images = paulisOn(width);
  const inverted = (pauli: number): number =>
    errors.reduce((sum, { probability }, i) => sum + probability * parity(pauli & masks[i]), 0);
  return { kind: MAP, images, factors: images.map((pauli) => 1 - 2 * inverted(pauli)) };
}

/** Below this, an entry of a transfer matrix is what rounding left of a zero. */
const ROUNDING = 2e-15;

/** The adjoint of the channel with these Kraus operators. One operator is a gate. */
export function krausTable(operators: readonly Matrix[]): Table {
  const paulis = paulisOn(Math.log2(operators[0].rows));
  const transfer = transferOfKraus(operators);
  const rows = paulis.map((from) =>
    paulis.map((to) => {
      const entry = transfer[swapXAndZ(from) * paulis.length + swapXAndZ(to)];
      return Math.abs(entry) < ROUNDING ? 0 : entry;
    }),
  );
  const isLarge = (entry: number): boolean => Math.abs(entry) > CLIFFORD_TOLERANCE;
  if (operators.length === 1 && rows.every((row) => row.filter(isLarge).length === 1)) {
    const images = rows.map((row) => row.findIndex(isLarge));
    return { kind: MAP, images, factors: rows.map((row, from) => Math.sign(row[images[from]])) };
  }
  if (rows.every((row, from) => row.every((entry, to) => entry === 0 || from === to))) {
    return { kind: MAP, images: paulis, factors: rows.map((row, from) => row[from]) };
  }
  return { kind: TRANSFER, images: [], factors: rows.flat() };
}

/** Leaves a qubit in the state where I, X, Z and Y have these values. */
export function preparationTable(values: readonly number[]): Table {
  return { kind: TRANSFER, images: [], factors: values.flatMap((value) => [value, 0, 0, 0]) };
}

export const RESET = preparationTable([1, 0, 1, 0]);

export function isIdle({ kind, images, factors }: Table): boolean {
  return kind === MAP && images.every((image, from) => image === from && factors[from] === 1);
}

/** The Paulis that a table turns one into, with their factors. */
export function imagesOf({ kind, images, factors }: Table, from: number): [number, number][] {
  if (kind === MAP) return factors[from] === 0 ? [] : [[images[from], factors[from]]];
  if (kind === ROTATION) {
    if (from === 0 || factors[from] === 0) return [[from, 1]];
    return [
      [from, factors[0]],
      [from ^ images[0], factors[from]],
    ];
  }
  const size = Math.sqrt(factors.length);
  return [...factors.slice(from * size, (from + 1) * size).entries()].filter(([, by]) => by !== 0);
}
