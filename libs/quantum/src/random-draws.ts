import {
  adjoint,
  ginibre,
  haarIsometry,
  hermitianPart,
  multiply,
  scale,
  trace,
  type RandomStream,
} from '@shotyard/linalg';
import { Channel } from './channel.ts';
import { DensityMatrix } from './density-matrix.ts';
import { Operator } from './operator.ts';
import { Statevector } from './statevector.ts';

/** From the Haar measure. */
export function haarState(numQubits: number, random: RandomStream): Statevector {
  return Statevector.fromColumn(haarIsometry(2 ** numQubits, 1, random));
}

/** From the Haar measure. */
export function haarUnitary(numQubits: number, random: RandomStream): Operator {
  return Operator.fromMatrix(haarIsometry(2 ** numQubits, 2 ** numQubits, random));
}

/** G G^dagger over its trace, for a Gaussian d x rank matrix: at full rank, the Hilbert-Schmidt measure. */
export function hilbertSchmidtState(
  numQubits: number,
  rank: number,
  random: RandomStream,
): DensityMatrix {
  const factor = ginibre(2 ** numQubits, rank, random);
  const square = multiply(factor, adjoint(factor));
  return DensityMatrix.fromMatrix(scale(square, 1 / trace(square)[0]));
}

/** From the Gaussian unitary ensemble in which every entry has the mean square modulus 1. */
export function gaussianHermitian(numQubits: number, random: RandomStream): Operator {
  return Operator.fromMatrix(hermitianPart(ginibre(2 ** numQubits, 2 ** numQubits, random)));
}

/** The channel of a Haar-random Stinespring isometry with `rank` Kraus operators. */
export function haarChannel(numQubits: number, rank: number, random: RandomStream): Channel {
  const size = 2 ** numQubits;
  return Channel.fromMatrix('stinespring', haarIsometry(rank * size, size, random));
}
