import { InputError, type Path } from '@shotyard/contracts';
import { RandomStream } from '@shotyard/linalg';
import {
  gaussianHermitian,
  haarChannel,
  haarState,
  haarUnitary,
  hilbertSchmidtState,
  Operator,
  SparsePauliOp,
  uniformClifford,
  uniformCnotDihedral,
  uniformPauli,
} from '@shotyard/quantum';
import { channelObject } from './channels.ts';
import type { Inspected } from './inspected.ts';
import { denseObject, sumObject } from './operators.ts';
import type { RandomSource } from './schema.ts';
import { densityObject, vectorObject } from './states.ts';

const DENSE_DRAWS = {
  'random-unitary': haarUnitary,
  'random-hermitian': gaussianHermitian,
  'random-cnot-dihedral': uniformCnotDihedral,
  'random-clifford': (numQubits: number, random: RandomStream): Operator =>
    Operator.fromMatrix(uniformClifford(numQubits, random).toMatrix()),
};

/** `unseeded` is the stream for a draw that has no seed of its own. */
export function readRandom(source: RandomSource, path: Path, unseeded: RandomStream): Inspected {
  const { type, numQubits, seed } = source;
  const place = [...path, 'numQubits'];
  // Forked anew for each making, so that every shard sees the same object.
  const stream = (): RandomStream =>
    (seed === undefined ? unseeded : new RandomStream(seed)).fork(type);
  const rankUpTo = (most: number): number => {
    const rank = ('rank' in source && source.rank) || most;
    if (rank <= most) return rank;
    throw InputError.at([...path, 'rank'], `On ${numQubits} qubits the rank is at most ${most}.`);
  };

  switch (type) {
    case 'random-state':
      return vectorObject(numQubits, () => haarState(numQubits, stream()), place);
    case 'random-density-matrix': {
      const rank = rankUpTo(2 ** numQubits);
      return densityObject(numQubits, () => hilbertSchmidtState(numQubits, rank, stream()), place);
    }
    case 'random-channel': {
      const rank = rankUpTo(4 ** numQubits);
      return channelObject(numQubits, () => haarChannel(numQubits, rank, stream()), place);
    }
    case 'random-pauli': {
      const make = (): SparsePauliOp =>
        new SparsePauliOp(numQubits, [
          { pauli: uniformPauli(numQubits, stream()), coefficient: 1 },
        ]);
      return sumObject(numQubits, 1, make, place);
    }
    default:
      return denseObject(numQubits, () => DENSE_DRAWS[type](numQubits, stream()), place);
  }
}
