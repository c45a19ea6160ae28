import { identity, maxDifference } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { combine, evaluateAngle, parameter } from './angle.ts';
import type { Operation } from './circuit.ts';
import { customGate, matrixGate } from './custom-gate.ts';
import type { GateCall } from './gate.ts';
import { bitsRead } from './operands.ts';
import { countOperations } from './operation-count.ts';
import { call, isStandard, STANDARD_GATES } from './standard/standard-gates.ts';
import { anglesFor, circuitOf, isElementary, unrolledMatrix } from './testing/matrices.ts';
import { unroll, UnsupportedGate } from './unroll.ts';

const condition = { kind: 'bits', bits: [0] } as const;

function inBlocks(operations: Operation[]): Operation[] {
  const loop: Operation = { kind: 'while', condition, body: operations };
  return [{ kind: 'if', condition, then: operations, otherwise: [loop] }];
}

it('replaces gates inside blocks, and leaves a finished circuit alone', () => {
  const pair = customGate('pair', 2, 1, [call('rx', [1], [parameter(0)]), call('cx', [1, 0])]);
  const circuit = circuitOf(3, inBlocks([call(pair, [2, 0], [0.5])]));
  const unrolled = unroll(circuit, isStandard);
  expect(unrolled.operations).toEqual(inBlocks([call('rx', [0], [0.5]), call('cx', [0, 2])]));
  expect(unroll(unrolled, isStandard)).toBe(unrolled);
  expect(countOperations(circuit)).toBe(6);
});

it('shares the parts of an angle that doubles forty times', () => {
  let gate = customGate('turn', 1, 1, [call('rz', [0], [parameter(0)])]);
  for (let depth = 0; depth < 40; depth++) {
    gate = customGate('double', 1, 1, [
      call(gate, [0], [combine(parameter(0), '+', parameter(0))]),
    ]);
  }
  const angle = combine(parameter(1), '+', { kind: 'stored', value: condition });
  const [turn] = unroll(circuitOf(1, [call(gate, [0], [angle])]), isStandard).operations;
  expect(evaluateAngle((turn as GateCall).params[0], [9, 2], Uint8Array.of(1))).toBe(3 * 2 ** 40);
  expect(bitsRead(turn)).toEqual([0]);
});

it('writes one-qubit matrices, diagonal and antidiagonal ones too, with their phase', () => {
  for (const gate of [...STANDARD_GATES.values()].filter(({ numQubits }) => numQubits <= 1)) {
    const matrix = gate.matrix!(anglesFor(gate));
    expect(maxDifference(unrolledMatrix(matrixGate(matrix)), matrix)).toBeLessThan(1e-14);
  }
});

it('names the gate that it cannot replace', () => {
  const wide = circuitOf(2, [call(matrixGate(identity(4), 'wide'), [0, 1])]);
  expect(() => unroll(wide, isElementary)).toThrow(UnsupportedGate);
  expect(() => unroll(circuitOf(1, [call('t', [0])]), () => false)).toThrow('"u"');
});
