import {
  call,
  combine,
  forwardTo,
  gateMatrix,
  matrixGate,
  parameter,
  STANDARD_GATES,
  unroll,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import { identity, maxDifference, RandomStream } from '@shotyard/linalg';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseQasm, UnwritableCircuit, writeQasm3 } from './index.ts';
import { oneShot, type Shot } from './testing/one-shot.ts';
import { CircuitDraws } from './testing/random-circuit.ts';

const circuitOf = (operations: Operation[], rest: Partial<Circuit> = {}): Circuit => ({
  numQubits: 5,
  numBits: 0,
  registers: [],
  parameters: [],
  operations,
  ...rest,
});
const rewritten = (circuit: Circuit): Circuit => parseQasm(writeQasm3(circuit));

/** A gate on no qubits comes back as its phases. */
const withPhasesApart = (circuit: Circuit): Circuit =>
  unroll(circuit, (gate) => gate.numQubits > 0 || !gate.definition);

function expectSameShot(actual: Shot, expected: Shot): void {
  const outline = ({ steps }: Shot): unknown[] =>
    steps.map((step) => ({ ...step, gate: undefined }));
  expect(outline(actual)).toEqual(outline(expected));
  expect(actual.output).toEqual(expected.output);
  expected.steps.forEach((step, i) => {
    if (step.kind !== 'gate') return;
    const { gate } = actual.steps[i] as typeof step;
    const params = step.params as number[];
    expect(maxDifference(gateMatrix(gate, params), gateMatrix(step.gate, params))).toBeLessThan(
      1e-11,
    );
  });
}

it('writes any circuit so that it reads back to the same shots', () => {
  const outcomes = fc.array(fc.constantFrom(0, 1), { minLength: 12, maxLength: 12 });
  const property = fc.property(fc.nat(), outcomes, (seed, measured) => {
    const circuit = new CircuitDraws(new RandomStream(seed)).circuit(10);
    const shotOf = (each: Circuit): Shot =>
      oneShot(withPhasesApart(each), measured, [0.37, -1.21, 2.63]);
    const read = rewritten(circuit);
    expect(read.numQubits).toBe(circuit.numQubits);
    expect(read.registers.map(({ size }) => size)).toEqual([3, 1]);
    expectSameShot(shotOf(read), shotOf(circuit));
  });
  fc.assert(property, { seed: 11, numRuns: Number(process.env.FUZZ_ROUNDS ?? 400) });
});

it('gives back each standard gate itself', () => {
  const operations = [...STANDARD_GATES.values()].map(forwardTo);
  const circuit = circuitOf(operations, { parameters: ['a', 'b', 'c', 'd'] });
  rewritten(circuit).operations.forEach((operation, i) => expect(operation).toEqual(operations[i]));
});

it('keeps every digit of an angle', () => {
  const angles = [Math.PI, 0.1 + 0.2, 5e-324, -1.7976931348623157e308, 1e21, 2 ** 53, -0];
  const circuit = circuitOf(angles.map((angle) => call('rz', [0], [angle])));
  expect(rewritten(circuit).operations).toEqual(circuit.operations);
});

it.each([
  [
    ['alpha', 'θ'],
    ['alpha', 'θ'],
  ],
  [
    ['w[2]', 'w[10]'],
    ['p0__w_2_', 'p1__w_10_'],
  ],
  [
    ['w[1]', 'w[2]'],
    ['_w_1_', '_w_2_'],
  ],
  [
    ['a b', 'a_b'],
    ['p0_a_b_1', 'p1_a_b'],
  ],
  [
    ['gate', 'x'],
    ['gate_1', 'x_1'],
  ],
])('writes the parameters %j as %j', (parameters, written) => {
  expect(rewritten(circuitOf([], { parameters })).parameters).toEqual(written);
});

it('refuses a wide matrix, and an expression that is vast as text', () => {
  const matrix = circuitOf([call(matrixGate(identity(4)), [0, 1])]);
  expect(() => writeQasm3(matrix)).toThrow(/"unitary" on 2 qubits is known only by its matrix/);
  let angle = parameter(0);
  for (let i = 0; i < 60; i++) angle = combine(angle, '+', angle);
  const vast = circuitOf([call('rz', [0], [angle])], { parameters: ['a'] });
  expect(() => writeQasm3(vast)).toThrow(UnwritableCircuit);
});
