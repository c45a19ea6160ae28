import { gateMatrix, standardGate } from '@shotyard/circuit';
import { haarAngles } from '../../haar-angles.ts';
import type { Assembly, Draw } from './assembly.ts';
import type { Fields } from './fields.ts';
import { C1, PAULI, U2, type Group } from './groups.ts';

export interface Distribution {
  readonly group: Group;
  /** Draws all the gates of a register. */
  fill(gates: Float64Array, draw: Draw): void;
}

type DistributionReader = (stored: Fields, assembly: Assembly) => Distribution;

const uniform = (group: Group): Distribution => ({
  group,
  fill(gates, { random }) {
    for (let at = 0; at < gates.length; at++) gates[at] = random.integer(group.order);
  },
});

function haar(_: Fields, assembly: Assembly): Distribution {
  assembly.isClifford = false;
  const u = standardGate('u');
  return {
    group: U2,
    fill(gates, { random }) {
      for (let at = 0; at < gates.length; at += 8) {
        gates.set(gateMatrix(u, haarAngles(random)).data, at);
      }
    },
  };
}

/** Added to one Pauli, these give all four, and each half has one that flips and one that does not. */
const BALANCING = [0, 2, 1, 3];

const balanced: Distribution = {
  group: PAULI,
  fill(gates, { quartet: { random, place } }) {
    for (let at = 0; at < gates.length; at++)
      gates[at] = (random.integer(4) + BALANCING[place]) % 4;
  },
};

/** Each run of `width` qubits takes one row of `rows`, which are laid end to end. */
function fromRows(stored: Fields, group: Group, rows: number[], width: number): Distribution {
  if (rows.length === 0 || stored.count('num_subsystems') % width !== 0) {
    throw stored.error(`There must be gates to choose from, and qubits in sets of ${width}.`);
  }
  return {
    group,
    fill(gates, { random }) {
      for (let at = 0; at < gates.length; at += width) {
        const start = width * random.integer(rows.length / width);
        for (let k = 0; k < width; k++) gates[at + k] = rows[start + k];
      }
    },
  };
}

/** The pairs of Clifford gates that are still such a pair once they have passed a two-qubit gate. */
function localCliffords(stored: Fields, { around }: Assembly): Distribution {
  const { arity, entries } = around.tables.find(stored, 'gate_name', C1);
  if (arity !== 2) throw stored.error('The gate must act on two qubits.');
  const rows: number[] = [];
  for (let pair = 0; pair < 24 * 24; pair++) {
    const staysLocal = entries[2 * pair] >= 0 && entries[2 * pair + 1] >= 0;
    if (staysLocal) rows.push(Math.floor(pair / 24), pair % 24);
  }
  around.budget.spend(rows.length, stored);
  return fromRows(stored, C1, rows, 2);
}

function pauliSubset(stored: Fields): Distribution {
  const { shape } = stored.array('paulis');
  if (shape.length !== 2) throw stored.error('"paulis" must have two axes.');
  return fromRows(stored, PAULI, stored.indices('paulis', 4), shape[1]);
}

const BY_ID: Record<string, DistributionReader> = {
  D0: () => uniform(PAULI),
  D1: haar,
  D2: () => uniform(C1),
  D3: () => balanced,
  D4: localCliffords,
  D5: pauliSubset,
};

/** As versions 1 and 2 name them. */
const BY_TYPE = { pauli_uniform: BY_ID.D0, haar_u2: BY_ID.D1 };

export function readDistribution(stored: Fields, assembly: Assembly): Distribution {
  const read = stored.keys.includes('id')
    ? stored.choice('id', BY_ID, 'distribution')
    : stored.choice('type', BY_TYPE, 'distribution');
  return read(stored, assembly);
}
