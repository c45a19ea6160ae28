import { fromRows, identity, zeros, type Complex, type Matrix } from '@shotyard/linalg';
import { first, fourth, minus, over, second, sum, third, type Entry } from './entry.ts';
import {
  controlledMatrix,
  diagonalRotation,
  euler,
  permutation,
  rotateStates,
} from './matrices.ts';

const { PI, SQRT1_2 } = Math;

/** (IX - XY) / sqrt 2, with qubit 0 on the right. */
function echoedCrossResonance(): Matrix {
  const plusI: Complex = [0, SQRT1_2];
  const minusI: Complex = [0, -SQRT1_2];
  return fromRows([
    [0, SQRT1_2, 0, plusI],
    [SQRT1_2, 0, minusI, 0],
    [0, plusI, 0, SQRT1_2],
    [minusI, 0, SQRT1_2, 0],
  ]);
}

export const TWO_QUBIT_GATES: Record<string, Entry> = {
  cx: { controls: 1, base: 'x', inverse: 'self' },
  cy: {
    controls: 1,
    base: 'y',
    definition: [
      ['sdg', [1]],
      ['cx', [0, 1]],
      ['s', [1]],
    ],
    inverse: 'self',
  },
  cz: {
    controls: 1,
    base: 'z',
    definition: [
      ['h', [1]],
      ['cx', [0, 1]],
      ['h', [1]],
    ],
    inverse: 'self',
  },
  ch: {
    controls: 1,
    base: 'h',
    definition: [
      ['ry', [1], PI / 4],
      ['cx', [0, 1]],
      ['ry', [1], -PI / 4],
    ],
    inverse: 'self',
  },
  cs: {
    controls: 1,
    base: 's',
    definition: [
      ['t', [0]],
      ['t', [1]],
      ['cx', [0, 1]],
      ['tdg', [1]],
      ['cx', [0, 1]],
    ],
    inverse: [['csdg', [0, 1]]],
  },
  csdg: {
    controls: 1,
    base: 'sdg',
    definition: [
      ['tdg', [0]],
      ['tdg', [1]],
      ['cx', [0, 1]],
      ['t', [1]],
      ['cx', [0, 1]],
    ],
    inverse: [['cs', [0, 1]]],
  },
  csx: {
    controls: 1,
    base: 'sx',
    definition: [
      ['h', [1]],
      ['cs', [0, 1]],
      ['h', [1]],
    ],
  },
  cp: {
    controls: 1,
    base: 'p',
    definition: [
      ['p', [0], over(first, 2)],
      ['p', [1], over(first, 2)],
      ['cx', [0, 1]],
      ['p', [1], over(first, -2)],
      ['cx', [0, 1]],
    ],
    inverse: 'negated',
  },
  crx: {
    controls: 1,
    base: 'rx',
    definition: [
      ['h', [1]],
      ['crz', [0, 1], first],
      ['h', [1]],
    ],
    inverse: 'negated',
  },
  cry: {
    controls: 1,
    base: 'ry',
    definition: [
      ['ry', [1], over(first, 2)],
      ['cx', [0, 1]],
      ['ry', [1], over(first, -2)],
      ['cx', [0, 1]],
    ],
    inverse: 'negated',
  },
  crz: {
    controls: 1,
    base: 'rz',
    definition: [
      ['rz', [1], over(first, 2)],
      ['cx', [0, 1]],
      ['rz', [1], over(first, -2)],
      ['cx', [0, 1]],
    ],
    inverse: 'negated',
  },
  cu1: { controls: 1, base: 'u1', definition: [['cp', [0, 1], first]], inverse: 'negated' },
  cu3: {
    controls: 1,
    base: 'u3',
    definition: [
      ['p', [0], over(sum(third, second), 2)],
      ['p', [1], over(sum(third, minus(second)), 2)],
      ['cx', [0, 1]],
      ['u', [1], over(first, -2), 0, over(sum(third, second), -2)],
      ['cx', [0, 1]],
      ['u', [1], over(first, 2), second, 0],
    ],
    inverse: [['cu3', [0, 1], minus(first), minus(third), minus(second)]],
  },
  cu: {
    qubits: 2,
    params: 4,
    matrix: ([theta, phi, lambda, gamma]) =>
      controlledMatrix(euler(theta, phi, lambda, gamma), [1]),
    definition: [
      ['p', [0], fourth],
      ['cu3', [0, 1], first, second, third],
    ],
    inverse: [['cu', [0, 1], minus(first), minus(third), minus(second), minus(fourth)]],
  },
  swap: {
    qubits: 2,
    matrix: () => permutation([0, 2, 1, 3]),
    definition: [
      ['cx', [0, 1]],
      ['cx', [1, 0]],
      ['cx', [0, 1]],
    ],
    inverse: 'self',
  },
  iswap: {
    qubits: 2,
    matrix: () => permutation([0, 2, 1, 3], [0, 1, 1, 0]),
    definition: [
      ['s', [0]],
      ['s', [1]],
      ['h', [0]],
      ['dcx', [0, 1]],
      ['h', [1]],
    ],
  },
  dcx: {
    qubits: 2,
    matrix: () => permutation([0, 2, 3, 1]),
    definition: [
      ['cx', [0, 1]],
      ['cx', [1, 0]],
    ],
    inverse: [['dcx', [1, 0]]],
  },
  ecr: {
    qubits: 2,
    matrix: echoedCrossResonance,
    definition: [
      ['gphase', [], -PI / 4],
      ['s', [0]],
      ['sx', [1]],
      ['cx', [0, 1]],
      ['x', [0]],
    ],
    inverse: 'self',
  },
  rzz: {
    qubits: 2,
    params: 1,
    matrix: ([theta]) => diagonalRotation([1, -1, -1, 1], theta),
    definition: [
      ['cx', [0, 1]],
      ['rz', [1], first],
      ['cx', [0, 1]],
    ],
    inverse: 'negated',
  },
  rxx: {
    qubits: 2,
    params: 1,
    matrix: ([theta]) => rotateStates(rotateStates(zeros(4), 0, 3, theta, 0), 1, 2, theta, 0),
    definition: [
      ['cx', [0, 1]],
      ['rx', [0], first],
      ['cx', [0, 1]],
    ],
    inverse: 'negated',
  },
  ryy: {
    qubits: 2,
    params: 1,
    matrix: ([theta]) => rotateStates(rotateStates(zeros(4), 0, 3, -theta, 0), 1, 2, theta, 0),
    definition: [
      ['sdg', [0]],
      ['sdg', [1]],
      ['rxx', [0, 1], first],
      ['s', [0]],
      ['s', [1]],
    ],
    inverse: 'negated',
  },
  rzx: {
    qubits: 2,
    params: 1,
    matrix: ([theta]) => rotateStates(rotateStates(zeros(4), 0, 2, theta, 0), 1, 3, -theta, 0),
    definition: [
      ['h', [1]],
      ['rzz', [0, 1], first],
      ['h', [1]],
    ],
    inverse: 'negated',
  },
  xx_plus_yy: {
    qubits: 2,
    params: 2,
    matrix: ([theta, beta]) => rotateStates(identity(4), 1, 2, theta, beta),
    definition: [
      ['rz', [0], second],
      ['sx', [0]],
      ['sx', [1]],
      ['cx', [0, 1]],
      ['rx', [0], over(first, 2)],
      ['rz', [1], over(first, 2)],
      ['cx', [0, 1]],
      ['sxdg', [0]],
      ['sxdg', [1]],
      ['rz', [0], minus(second)],
    ],
    inverse: [['xx_plus_yy', [0, 1], minus(first), second]],
  },
  xx_minus_yy: {
    qubits: 2,
    params: 2,
    matrix: ([theta, beta]) => rotateStates(identity(4), 0, 3, theta, beta),
    definition: [
      ['x', [0]],
      ['xx_plus_yy', [0, 1], first, second],
      ['x', [0]],
    ],
    inverse: [['xx_minus_yy', [0, 1], minus(first), second]],
  },
};
