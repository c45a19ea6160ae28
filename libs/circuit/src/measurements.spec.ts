import { pauliNoise } from '@shotyard/quantum';
import { expect, it } from 'vitest';
import type { Measure, Operation } from './circuit.ts';
import { hasMeasurement, isDynamic, splitFinalMeasurements } from './measurements.ts';
import { call } from './standard/standard-gates.ts';
import { circuitOf } from './testing/matrices.ts';

const measure = (qubit: number, bit: number): Measure => ({ kind: 'measure', qubit, bit });
const x = (qubit: number): Operation => call('x', [qubit]);
const reset: Operation = { kind: 'reset', qubit: 0 };
const barrier: Operation = { kind: 'barrier', qubits: [0, 1] };
const channel = pauliNoise(1, [{ x: 1, z: 0, probability: 0.1 }]);
const noise: Operation = { kind: 'noise', channel, qubits: [0] };
const stored = call('rz', [1], [{ kind: 'stored', value: { kind: 'bits', bits: [2] } }]);
const when = (bit: number, then: Operation): Operation => ({
  kind: 'if',
  condition: { kind: 'bits', bits: [bit] },
  then: [then],
  otherwise: [],
});

it.each<[string, Operation[], number[], boolean]>([
  ['barriers and other qubits', [measure(0, 1), barrier, x(1), measure(1, 0)], [0, 3], false],
  ['a repeated qubit or bit', [measure(0, 0), measure(0, 1), measure(1, 0)], [0, 1, 2], false],
  ['a later gate', [measure(0, 0), x(0), measure(0, 1)], [2], true],
  ['a condition on the bit', [measure(0, 2), when(2, x(1))], [], true],
  ['a condition on another bit', [measure(0, 1), when(2, x(1))], [0], true],
  ['a gate in a block', [measure(0, 1), when(2, x(0))], [], true],
  ['an angle from the bit', [measure(0, 2), stored], [], true],
  ['a bit overwritten mid-circuit', [measure(0, 0), measure(1, 0), x(1)], [], true],
  ['a reset at the start', [barrier, x(1), reset, x(0), measure(0, 0)], [4], false],
  ['noise', [x(0), noise, measure(0, 0)], [2], false],
  ['a reset after noise', [noise, reset], [], true],
  ['a barrier in a block', [measure(0, 1), when(2, barrier)], [0], true],
  ['a reset after a gate', [x(0), reset], [], true],
])('finds the final measurements given %s', (_, operations, final, dynamic) => {
  const circuit = circuitOf(2, operations);
  const { body, measurements } = splitFinalMeasurements(circuit);
  expect(measurements).toEqual(final.map((position) => operations[position]));
  expect(body.operations).toEqual(operations.filter((_, position) => !final.includes(position)));
  expect(isDynamic(circuit)).toBe(dynamic);
});

it('sees a measurement inside a block', () => {
  expect(hasMeasurement(circuitOf(1, [when(0, when(1, measure(0, 0)))]))).toBe(true);
  expect(hasMeasurement(circuitOf(1, [when(0, x(0)), reset]))).toBe(false);
});
