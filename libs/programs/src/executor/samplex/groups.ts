import { CLIFFORD_INVERSES, CLIFFORD_PRODUCTS, CLIFFORDS } from './cliffords.ts';

/** Writes to gate `to` of `target` what it makes of gate `from` of `source`. */
export type Mapping = (
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
) => void;

/** A kind of virtual gate. Phases are of no account. */
export interface Group {
  readonly name: string;
  /** The numbers that one gate takes: its place in the group, or a 2 x 2 complex matrix. */
  readonly width: number;
  /** How many gates there are. */
  readonly order: number;
  readonly invert: Mapping;
  /** Gate `at` of `target` becomes the matrix product of gate `i` of `left` and `j` of `right`. */
  multiply(
    target: Float64Array,
    at: number,
    left: Float64Array,
    i: number,
    right: Float64Array,
    j: number,
  ): void;
}

const copyNumber: Mapping = (target, to, source, from) => void (target[to] = source[from]);

function groupOfBits(name: string, order: number): Group {
  return {
    name,
    width: 1,
    order,
    invert: copyNumber,
    multiply: (target, at, left, i, right, j) => void (target[at] = left[i] ^ right[j]),
  };
}

export const Z2 = groupOfBits('z2', 2);
/** I, Z, X and Y are 0 to 3. */
export const PAULI = groupOfBits('pauli', 4);

export const C1: Group = {
  name: 'c1',
  width: 1,
  order: 24,
  invert: (target, to, source, from) => void (target[to] = CLIFFORD_INVERSES[source[from]]),
  multiply(target, at, left, i, right, j) {
    target[at] = CLIFFORD_PRODUCTS[24 * left[i] + right[j]];
  },
};

const product = new Float64Array(8);

export const U2: Group = {
  name: 'u2',
  width: 8,
  order: Infinity,
  invert(target, to, source, from) {
    [0, 4, 2, 6].forEach((mirror, entry) => {
      target[8 * to + 2 * entry] = source[8 * from + mirror];
      target[8 * to + 2 * entry + 1] = -source[8 * from + mirror + 1];
    });
  },
  multiply(target, at, left, i, right, j) {
    for (let entry = 0; entry < 8; entry += 2) {
      let [re, im] = [0, 0];
      for (let k = 0; k < 2; k++) {
        const a = 8 * i + (entry & 4) + 2 * k;
        const b = 8 * j + 4 * k + (entry & 2);
        re += left[a] * right[b] - left[a + 1] * right[b + 1];
        im += left[a] * right[b + 1] + left[a + 1] * right[b];
      }
      product[entry] = re;
      product[entry + 1] = im;
    }
    target.set(product, 8 * at);
  },
};

export const GROUPS: Readonly<Record<string, Group>> = { z2: Z2, pauli: PAULI, c1: C1, u2: U2 };

const toMatrix: Mapping = (target, to, source, from) =>
  target.set(CLIFFORDS[source[from]].data, 8 * to);

const copyMatrix: Mapping = (target, to, source, from) => {
  for (let k = 0; k < 8; k++) target[8 * to + k] = source[8 * from + k];
};

/** A Pauli stands for the bit that says whether it flips a measurement. */
const CONVERSIONS: Readonly<Record<string, Mapping | undefined>> = {
  'pauli z2': (target, to, source, from) => void (target[to] = source[from] >> 1),
  'z2 pauli': (target, to, source, from) => void (target[to] = source[from] << 1),
  'pauli c1': copyNumber,
  'pauli u2': toMatrix,
  'c1 u2': toMatrix,
};

export function conversion(from: Group, to: Group): Mapping | undefined {
  if (from === to) return from === U2 ? copyMatrix : copyNumber;
  return CONVERSIONS[`${from.name} ${to.name}`];
}

export function fillWithIdentity(group: Group, gates: Float64Array): void {
  gates.fill(0);
  if (group !== U2) return;
  for (let at = 0; at < gates.length; at += 8) gates[at] = gates[at + 6] = 1;
}
