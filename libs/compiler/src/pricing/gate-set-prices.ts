import { gateMatrix } from '@shotyard/circuit';
import { InputError, type Path } from '@shotyard/contracts';
import { readLoneGate } from '@shotyard/formats';
import type { Matrix } from '@shotyard/linalg';
import {
  WEYL_TOLERANCE,
  weylCoordinates,
  type WeylCoordinates,
} from '../synthesis/weyl-coordinates.ts';
import { alcovePoint } from './alcove.ts';
import { costSum, coverage, type Region } from './coverage.ts';
import type { GateSet } from './gate-set.ts';
import { holds } from './monodromy-polytope.ts';

/** A run of gates on two qubits or, with cost 0, whatever else makes qubits wait for each other. */
export interface CostedBlock {
  readonly qubits: readonly number[];
  readonly cost: number;
}

/** The cost of the dearest chain of blocks, which are in the circuit's order. */
export function costDepth(blocks: Iterable<CostedBlock>): number {
  const reached = new Map<number, number>();
  let depth = 0;
  for (const { qubits, cost } of blocks) {
    const start = qubits.reduce((most, qubit) => Math.max(most, reached.get(qubit) ?? 0), 0);
    const end = costSum(start, cost);
    for (const qubit of qubits) reached.set(qubit, end);
    depth = Math.max(depth, end);
  }
  return depth;
}

/** Any gate but the identity and SWAP is universal together with one-qubit gates. */
function entangles([a, , c]: WeylCoordinates): boolean {
  return a > WEYL_TOLERANCE && Math.abs(c) < Math.PI / 4 - WEYL_TOLERANCE;
}

/** What two-qubit unitaries cost in a set of gates, with one-qubit gates free. */
export class GateSetPrices {
  /** The mean cost of a Haar-random two-qubit gate, to nine digits. */
  readonly haarScore: number;
  /** What is enough for any two-qubit gate, such as one whose angles are not known. */
  readonly highestCost: number;
  readonly #regions: readonly Region[];

  /** Throws an `InputError` at or below `path`. */
  constructor(gateSet: GateSet, path: Path = []) {
    const coordinates = gateSet.map((json, index) => {
      const { gate, params } = readLoneGate(json, 2, [...path, index]);
      return weylCoordinates(gateMatrix(gate, params as readonly number[]));
    });
    if (!coordinates.some(entangles)) {
      throw InputError.at(
        path,
        'These gates are not universal: each is the identity or a swap between one-qubit gates, so none entangles.',
      );
    }
    const regions = coverage(
      gateSet.map(({ cost = 1 }, index) => ({ point: alcovePoint(coordinates[index]), cost })),
    );
    if (!regions) {
      throw InputError.at(
        path,
        'Too many products of these gates would have to be compared. Leave out the weakest, or give fewer.',
      );
    }
    const whole = regions.reduce((sum, { share }) => sum + share, 0);
    if (!(Math.abs(whole - 1) < 1e-9)) throw new Error(`The Haar measure adds up to ${whole}.`);
    const mean = regions.reduce((sum, { cost, share }) => sum + cost * share, 0);
    this.haarScore = Number(mean.toPrecision(9));
    this.highestCost = regions[regions.length - 1].cost;
    this.#regions = regions;
  }

  /** The least cost of a 4 x 4 unitary. */
  costOf(matrix: Matrix): number {
    const point = alcovePoint(weylCoordinates(matrix));
    const cheapest = this.#regions.find(({ polytopes }) =>
      polytopes.some((polytope) => holds(polytope, point, WEYL_TOLERANCE)),
    );
    return cheapest?.cost ?? this.highestCost;
  }
}
