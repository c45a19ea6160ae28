import { fromRows, identity, zeros } from '@shotyard/linalg';
import { first, minus, over, second, sum, third, type Entry } from './entry.ts';
import {
  diagonalRotation,
  euler,
  globalPhase,
  permutation,
  phase,
  rotateStates,
} from './matrices.ts';

const { PI, SQRT1_2 } = Math;

export const ONE_QUBIT_GATES: Record<string, Entry> = {
  gphase: { qubits: 0, params: 1, matrix: ([angle]) => globalPhase(angle), inverse: 'negated' },
  u: {
    qubits: 1,
    params: 3,
    matrix: ([theta, phi, lambda]) => euler(theta, phi, lambda),
    inverse: [['u', [0], minus(first), minus(third), minus(second)]],
  },
  id: { qubits: 1, matrix: () => identity(2), definition: [], inverse: 'self' },
  x: {
    qubits: 1,
    matrix: () => permutation([1, 0]),
    definition: [['u', [0], PI, 0, PI]],
    inverse: 'self',
  },
  y: {
    qubits: 1,
    matrix: () => permutation([1, 0], [1, -1]),
    definition: [['u', [0], PI, PI / 2, PI / 2]],
    inverse: 'self',
  },
  z: { qubits: 1, matrix: () => phase(PI), definition: [['p', [0], PI]], inverse: 'self' },
  h: {
    qubits: 1,
    matrix: () =>
      fromRows([
        [SQRT1_2, SQRT1_2],
        [SQRT1_2, -SQRT1_2],
      ]),
    definition: [['u', [0], PI / 2, 0, PI]],
    inverse: 'self',
  },
  s: {
    qubits: 1,
    matrix: () => phase(PI / 2),
    definition: [['p', [0], PI / 2]],
    inverse: [['sdg', [0]]],
  },
  sdg: {
    qubits: 1,
    matrix: () => phase(-PI / 2),
    definition: [['p', [0], -PI / 2]],
    inverse: [['s', [0]]],
  },
  t: {
    qubits: 1,
    matrix: () => phase(PI / 4),
    definition: [['p', [0], PI / 4]],
    inverse: [['tdg', [0]]],
  },
  tdg: {
    qubits: 1,
    matrix: () => phase(-PI / 4),
    definition: [['p', [0], -PI / 4]],
    inverse: [['t', [0]]],
  },
  sx: {
    qubits: 1,
    matrix: () =>
      fromRows([
        [
          [0.5, 0.5],
          [0.5, -0.5],
        ],
        [
          [0.5, -0.5],
          [0.5, 0.5],
        ],
      ]),
    definition: [
      ['h', [0]],
      ['s', [0]],
      ['h', [0]],
    ],
    inverse: [['sxdg', [0]]],
  },
  sxdg: {
    qubits: 1,
    matrix: () =>
      fromRows([
        [
          [0.5, -0.5],
          [0.5, 0.5],
        ],
        [
          [0.5, 0.5],
          [0.5, -0.5],
        ],
      ]),
    definition: [
      ['h', [0]],
      ['sdg', [0]],
      ['h', [0]],
    ],
    inverse: [['sx', [0]]],
  },
  p: {
    qubits: 1,
    params: 1,
    matrix: ([lambda]) => phase(lambda),
    definition: [['u', [0], 0, 0, first]],
    inverse: 'negated',
  },
  rx: {
    qubits: 1,
    params: 1,
    matrix: ([theta]) => rotateStates(zeros(2), 0, 1, theta, 0),
    definition: [['u', [0], first, -PI / 2, PI / 2]],
    inverse: 'negated',
  },
  ry: {
    qubits: 1,
    params: 1,
    matrix: ([theta]) => rotateStates(zeros(2), 0, 1, theta, PI / 2),
    definition: [['u', [0], first, 0, 0]],
    inverse: 'negated',
  },
  rz: {
    qubits: 1,
    params: 1,
    matrix: ([theta]) => diagonalRotation([1, -1], theta),
    definition: [
      ['gphase', [], over(first, -2)],
      ['p', [0], first],
    ],
    inverse: 'negated',
  },
  r: {
    qubits: 1,
    params: 2,
    matrix: ([theta, phi]) => rotateStates(zeros(2), 0, 1, theta, phi),
    definition: [['u', [0], first, sum(second, -PI / 2), sum(minus(second), PI / 2)]],
    inverse: [['r', [0], minus(first), second]],
  },
  u0: { qubits: 1, params: 1, matrix: () => identity(2), definition: [], inverse: 'self' },
  u1: {
    qubits: 1,
    params: 1,
    matrix: ([lambda]) => phase(lambda),
    definition: [['p', [0], first]],
    inverse: 'negated',
  },
  u2: {
    qubits: 1,
    params: 2,
    matrix: ([phi, lambda]) => euler(PI / 2, phi, lambda),
    definition: [['u', [0], PI / 2, first, second]],
    inverse: [['u2', [0], sum(minus(second), -PI), sum(minus(first), PI)]],
  },
  u3: {
    qubits: 1,
    params: 3,
    matrix: ([theta, phi, lambda]) => euler(theta, phi, lambda),
    definition: [['u', [0], first, second, third]],
    inverse: [['u3', [0], minus(first), minus(third), minus(second)]],
  },
};
