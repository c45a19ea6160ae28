import { upTo } from '@shotyard/linalg';
import type { Entry, Step } from './entry.ts';
import { permutation } from './matrices.ts';

const { PI } = Math;

/**
 * e^(i angle) where all the qubits are 1. A product of bits is an alternating sum of the parities
 * of its subsets; in Gray-code order each parity is one cx away from the last.
 */
function allOnesPhase(numQubits: number, angle: number): Step[] {
  const share = angle / 2 ** (numQubits - 1);
  const steps: Step[] = [['p', [0], share]];
  for (let top = 1; top < numQubits; top++) {
    for (let subset = 1; subset <= 2 ** top; subset++) {
      const toggled = Math.min(Math.log2(subset & -subset), top - 1);
      steps.push(['p', [top], subset % 2 === 1 ? share : -share], ['cx', [toggled, top]]);
    }
  }
  return steps;
}

export const MANY_QUBIT_GATES: Record<string, Entry> = {
  ccx: {
    controls: 2,
    base: 'x',
    definition: [
      ['h', [2]],
      ['cx', [1, 2]],
      ['tdg', [2]],
      ['cx', [0, 2]],
      ['t', [2]],
      ['cx', [1, 2]],
      ['tdg', [2]],
      ['cx', [0, 2]],
      ['t', [1]],
      ['t', [2]],
      ['h', [2]],
      ['cx', [0, 1]],
      ['t', [0]],
      ['tdg', [1]],
      ['cx', [0, 1]],
    ],
    inverse: 'self',
  },
  ccz: {
    controls: 2,
    base: 'z',
    definition: [
      ['h', [2]],
      ['ccx', [0, 1, 2]],
      ['h', [2]],
    ],
    inverse: 'self',
  },
  cswap: {
    controls: 1,
    base: 'swap',
    definition: [
      ['cx', [2, 1]],
      ['ccx', [0, 1, 2]],
      ['cx', [2, 1]],
    ],
    inverse: 'self',
  },
  c3x: {
    controls: 3,
    base: 'x',
    definition: [['h', [3]], ...allOnesPhase(4, PI), ['h', [3]]],
    inverse: 'self',
  },
  c3sx: {
    controls: 3,
    base: 'sx',
    definition: [['h', [3]], ...allOnesPhase(4, PI / 2), ['h', [3]]],
  },
  c4x: {
    controls: 4,
    base: 'x',
    definition: [['h', [4]], ...allOnesPhase(5, PI), ['h', [4]]],
    inverse: 'self',
  },
  rccx: {
    qubits: 3,
    matrix: () => permutation(upTo(8).with(3, 7).with(7, 3), { 3: 1, 5: 2, 7: -1 }),
    definition: [
      ['h', [2]],
      ['t', [2]],
      ['cx', [1, 2]],
      ['tdg', [2]],
      ['cx', [0, 2]],
      ['t', [2]],
      ['cx', [1, 2]],
      ['tdg', [2]],
      ['h', [2]],
    ],
    inverse: 'self',
  },
  rcccx: {
    qubits: 4,
    matrix: () => permutation(upTo(16).with(7, 15).with(15, 7), { 3: 1, 7: 2, 11: -1 }),
    definition: [
      ['h', [3]],
      ['t', [3]],
      ['cx', [2, 3]],
      ['tdg', [3]],
      ['h', [3]],
      ['cx', [0, 3]],
      ['t', [3]],
      ['cx', [1, 3]],
      ['tdg', [3]],
      ['cx', [0, 3]],
      ['t', [3]],
      ['cx', [1, 3]],
      ['tdg', [3]],
      ['h', [3]],
      ['t', [3]],
      ['cx', [2, 3]],
      ['tdg', [3]],
      ['h', [3]],
    ],
  },
};
