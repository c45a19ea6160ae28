import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import type { PauliString } from './observable.ts';
import { qubitWiseGroups } from './qubit-wise-groups.ts';

function clash(left: PauliString, right: PauliString): boolean {
  return left.qubits.some((qubit, i) => {
    const other = right.letters[right.qubits.indexOf(qubit)];
    return other !== undefined && other !== left.letters[i];
  });
}

function randomStrings(count: number, width: number, density: number): PauliString[] {
  const random = new RandomStream(count);
  return Array.from({ length: count }, () => {
    const qubits = [...Array(width).keys()].filter(() => random.uniform() < density);
    return { qubits, letters: qubits.map(() => 'XYZ'[random.integer(3)]).join('') };
  });
}

it('measures a Heisenberg chain in three bases', () => {
  const strings = [...Array(50).keys()].flatMap((qubit) =>
    ['XX', 'YY', 'ZZ'].map((letters) => ({ letters, qubits: [qubit, qubit + 1] })),
  );
  expect(qubitWiseGroups(strings).map((group) => group.length)).toEqual([50, 50, 50]);
});

it.each([
  [600, 10, 0.6],
  [6000, 20, 0.95],
])('puts each of %d strings in one group, where it clashes with none', (count, width, density) => {
  const strings = randomStrings(count, width, density);
  const groups = qubitWiseGroups(strings);
  expect(groups.flat()).toHaveLength(count);
  expect(new Set(groups.flat()).size).toBe(count);
  expect(groups.filter((group) => group.some((a) => group.some((b) => clash(a, b))))).toEqual([]);
});

it('opens a group only for a string that fits in no earlier one', () => {
  const groups = qubitWiseGroups(randomStrings(600, 10, 0.6));
  expect(groups.length).toBeGreaterThan(64);
  groups.forEach(([first], index) => {
    const earlier = groups.slice(0, index);
    expect(earlier.every((group) => group.some((member) => clash(first, member)))).toBe(true);
  });
});
