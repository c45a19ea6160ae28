import { complexProduct } from '@shotyard/linalg';
import { bitAt, bitsOf, hasBit } from './bit-masks.ts';
import { Pauli } from './pauli.ts';
import { SparsePauliOp } from './sparse-pauli-op.ts';
import { allQubits, otherQubits } from './subsystems.ts';

export interface Z2Symmetry {
  readonly generator: Pauli;
  /** The qubit that tapering removes. */
  readonly qubit: number;
  /** X or Z on that qubit. It anticommutes with this generator, and with no other. */
  readonly partner: Pauli;
}

/** A basis of the part of a span that commutes with `pauli`. Leading Z strings stay Z strings. */
function commutingPart(basis: readonly Pauli[], pauli: Pauli): readonly Pauli[] {
  const pivot = basis.find((member) => !member.commutes(pauli));
  if (!pivot) return basis;
  return basis
    .filter((member) => member !== pivot)
    .map((member) => (member.commutes(pauli) ? member : member.dot(pivot).withPhase(0)));
}

function commutingGenerators({ numQubits, terms }: SparsePauliOp): Pauli[] {
  const masks = allQubits(numQubits).map(bitAt);
  let basis: readonly Pauli[] = [
    ...masks.map((mask) => new Pauli(numQubits, 0n, mask)),
    ...masks.map((mask) => new Pauli(numQubits, mask, 0n)),
  ];
  for (const { pauli } of terms) basis = commutingPart(basis, pauli);
  // Symmetries need not commute with each other, and only those that do have sectors in common.
  const generators: Pauli[] = [];
  while (basis.length > 0) {
    generators.push(basis[0]);
    basis = commutingPart(basis.slice(1), basis[0]);
  }
  return generators;
}

/**
 * Generators of a largest commuting group of Pauli strings that commute with every term. The group
 * holds every such string of I and Z.
 */
export function z2Symmetries(sum: SparsePauliOp): Z2Symmetry[] {
  const generators = commutingGenerators(sum);
  const taken = new Set<number>();
  const pivots = generators.map((_, i) => {
    const generator = generators[i];
    const qubit = bitsOf(generator.x | generator.z).find((place) => !taken.has(place))!;
    taken.add(qubit);
    const [x, z] = hasBit(generator.z, qubit) ? [bitAt(qubit), 0n] : [0n, bitAt(qubit)];
    const partner = new Pauli(sum.numQubits, x, z);
    generators.forEach((other, j) => {
      if (j !== i && !other.commutes(partner)) generators[j] = other.dot(generator).withPhase(0);
    });
    return { qubit, partner };
  });
  return pivots.map((pivot, i) => ({ ...pivot, generator: generators[i] }));
}

/**
 * The sum where generator i has the eigenvalue `sector[i]`, on the qubits that are left, in their
 * order. The Clifford (generator + partner) / sqrt 2 turns each generator into its partner, which
 * is then replaced by the eigenvalue (Bravyi, Gambetta, Mezzacapo and Temme, 2017).
 */
export function taper(
  sum: SparsePauliOp,
  symmetries: readonly Z2Symmetry[],
  sector: readonly number[],
): SparsePauliOp {
  const left = otherQubits(
    sum.numQubits,
    symmetries.map(({ qubit }) => qubit),
  );
  const terms = sum.terms.map(({ pauli, coefficient }) => {
    let turned = pauli;
    for (const { generator, partner } of symmetries) {
      if (!turned.commutes(partner)) turned = turned.dot(generator).dot(partner);
    }
    const support = turned.x | turned.z;
    const sign = symmetries.reduce(
      (product, { qubit }, i) => (hasBit(support, qubit) ? product * sector[i] : product),
      1,
    );
    return {
      pauli: turned.restrict(left).withPhase(turned.phase),
      coefficient: complexProduct(coefficient, sign),
    };
  });
  return new SparsePauliOp(left.length, terms).simplify();
}
