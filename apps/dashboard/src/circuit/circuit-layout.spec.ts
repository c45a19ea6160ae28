import { expect, it } from 'vitest';
import { labelsOf, layOut } from './circuit-layout.ts';

const operation = (kind, ...qubits) => ({
  kind,
  name: kind,
  qubits,
  controls: [],
  params: [],
  layer: 0,
});

function columnsOf(numQubits, operations) {
  const { placed } = layOut({ numQubits, operations });
  const xs = [...new Set(placed.map(({ x }) => x))];
  return operations.map((each) => xs.indexOf(placed.find((it) => it.operation === each)?.x));
}

it('lets no gate overlap one that crosses its wire', () => {
  const gates = [operation('gate', 0, 2), operation('gate', 1), operation('gate', 3)];
  expect(columnsOf(4, gates)).toEqual([0, 1, 0]);
});

it('draws a block after the measurements that it may read, on whichever qubit', () => {
  const operations = [
    operation('gate', 0),
    operation('measure', 0),
    operation('block', 1),
    operation('measure', 2),
  ];
  expect(columnsOf(3, operations)).toEqual([0, 1, 2, 3]);
});

it('writes only an exact multiple of pi as one', () => {
  const params = [Math.PI / 2, (-3 * Math.PI) / 4, 3.1416, 0];
  expect(labelsOf({ ...operation('gate', 0), params })[1]).toBe('π/2,-3π/4,3.14,0');
});
