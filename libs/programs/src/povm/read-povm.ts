import { standardGate } from '@shotyard/circuit';
import { InputError, type BlochVector, type Path } from '@shotyard/contracts';
import {
  PAULI_VECTORS,
  rotationTo,
  SETTING_TOLERANCE,
  vectorOfUnitary,
  type Basis,
} from '@shotyard/datasets';
import { adjoint, fromRows, maxDifference, multiply, sum, type Complex } from '@shotyard/linalg';
import { normalized, readChances, TYPING_TOLERANCE } from '../acquisition/weights.ts';
import type { QubitPovm } from './schema.ts';

type Of<Type extends QubitPovm['type']> = Extract<QubitPovm, { type: Type }>;

/** A regular tetrahedron with a corner at |0>, and the next in the plane of X and Z. */
const SIC: readonly Basis[] = [
  [0, 0, 1],
  ...[0, 1, 2].map((third) => {
    const angle = (2 * Math.PI * third) / 3;
    return [(Math.sqrt(8) / 3) * Math.cos(angle), (Math.sqrt(8) / 3) * Math.sin(angle), -1 / 3];
  }),
].map(([x, y, z]) => ({ vector: [x, y, z], weight: 0.5 }));

function checkWeight(weight: number, path: Path): void {
  if (weight < 0)
    throw InputError.at(path, `The weight is ${weight}, so the effect is not positive.`);
}

function unitVector(vector: BlochVector, tolerance: number, path: Path): Basis['vector'] {
  const length = Math.hypot(...vector);
  if (Math.abs(length - 1) <= tolerance)
    return [vector[0] / length, vector[1] / length, vector[2] / length];
  const fault = length > 1 ? 'is not positive' : 'does not have rank one';
  throw InputError.at(
    path,
    `The Bloch vector has length ${length} in place of 1, so the effect ${fault}.`,
  );
}

function projective({ bases }: Of<'projective'>, path: Path): Basis[] {
  const weighted = bases.some(({ weight }) => weight !== undefined);
  const given = bases.map(({ weight = weighted ? undefined : 1 / bases.length }, i) => {
    if (weight === undefined)
      throw InputError.at([...path, i], 'Give a "weight" to every basis, or to none.');
    checkWeight(weight, [...path, i, 'weight']);
    return weight;
  });
  return normalized(given, path).map((weight, i) => ({
    vector: unitVector(bases[i].vector, TYPING_TOLERANCE, [...path, i, 'vector']),
    weight,
  }));
}

function unbiasedBases({ angles, bias = [1 / 3, 1 / 3, 1 / 3] }: Of<'mub'>, path: Path): Basis[] {
  const back = adjoint(standardGate('u').matrix!(angles));
  return readChances(bias, [...path, 'bias']).map((weight, i) => {
    const vector = new Float64Array(3);
    vectorOfUnitary(multiply(rotationTo(PAULI_VECTORS[i]), back).data, 0, vector);
    // Whole quarter turns give Pauli bases exactly, which a stabilizer simulator can measure in.
    const [x, y, z] = vector.map((part) =>
      Math.abs(part - Math.round(part)) < 1e-15 ? Math.round(part) + 0 : part,
    );
    return { vector: [x, y, z], weight };
  });
}

function effectOfMatrix(rows: readonly (readonly Complex[])[], path: Path): Basis {
  if (rows.length !== 2 || rows.some(({ length }) => length !== 2))
    throw InputError.at(path, 'An effect is a 2 x 2 matrix.');
  const matrix = fromRows(rows);
  if (maxDifference(matrix, adjoint(matrix)) > SETTING_TOLERANCE) {
    throw InputError.at(path, 'The effect is not Hermitian, so it is not positive.');
  }
  const { data } = matrix;
  const weight = data[0] + data[6];
  const [x, y, z] = [data[2] + data[4], data[5] - data[3], data[0] - data[6]];
  const length = Math.hypot(x, y, z);
  const least = (weight - length) / 2;
  if (Math.abs(least) > SETTING_TOLERANCE) {
    const fault = least < 0 ? 'is not positive' : 'does not have rank one';
    throw InputError.at(path, `The effect ${fault}: its smaller eigenvalue is ${least}.`);
  }
  return length > 0
    ? { vector: [x / length, y / length, z / length], weight: length }
    : { vector: [0, 0, 1], weight: 0 };
}

function dilation({ effects: given }: Of<'dilation'>, path: Path): Basis[] {
  const effects = given.map((effect, i) => {
    if (Array.isArray(effect)) return effectOfMatrix(effect, [...path, i]);
    checkWeight(effect.weight, [...path, i, 'weight']);
    return {
      vector: unitVector(effect.vector, TYPING_TOLERANCE, [...path, i, 'vector']),
      weight: effect.weight,
    };
  });
  const lopsided = [0, 1, 2].map((axis) =>
    sum(effects.map(({ vector, weight }) => weight * vector[axis])),
  );
  const distance =
    (Math.abs(sum(effects.map(({ weight }) => weight)) - 2) + Math.hypot(...lopsided)) / 2;
  if (distance > SETTING_TOLERANCE) {
    throw InputError.at(
      path,
      `The effects do not sum to the identity: they miss it by ${distance}, and ${SETTING_TOLERANCE} is allowed.`,
    );
  }
  return effects;
}

export function isDilation({ type }: QubitPovm): boolean {
  return type === 'sic' || type === 'dilation';
}

/** The bases to choose from or, for a dilation, the four effects. */
export function readPovm(povm: QubitPovm, path: Path): Basis[] {
  switch (povm.type) {
    case 'projective':
      return projective(povm, [...path, 'bases']);
    case 'mub':
      return unbiasedBases(povm, path);
    case 'sic':
      return [...SIC];
    case 'dilation':
      return dilation(povm, [...path, 'effects']);
  }
}
