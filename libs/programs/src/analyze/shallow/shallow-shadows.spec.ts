import { Block, brickCalls, bricks, setBit } from '@shotyard/datasets';
import { entry, RandomStream, trace } from '@shotyard/linalg';
import { Operator, Pauli } from '@shotyard/quantum';
import { expect, it } from 'vitest';
import { drawSettings } from '../../acquisition/draw-settings.ts';
import { stringAt } from '../subsystem/pauli-vector.ts';
import { ShallowShadows } from './shallow-shadows.ts';

function drawn(numQubits: number, depth: number, settings: number): Block {
  const block = new Block(
    { numQubits, shotsPerSetting: 1, measurement: { kind: 'brickwork', depth } },
    settings,
  );
  drawSettings(block, new RandomStream(5));
  return block;
}

function unitaryOf(block: Block, depth: number, setting: number): Operator {
  const { numQubits } = block.form;
  const first = setting * block.numbersPerSetting;
  return bricks(numQubits, depth)
    .flatMap(({ qubits, firstAngle }) =>
      brickCalls(qubits, (i) => block.numbers[first + firstAngle + i]),
    )
    .reduce(
      (before, { gate, qubits, params }) =>
        before.compose(new Operator(gate.matrix!(params as number[])), qubits),
      Operator.identity(numQubits),
    );
}

it('draws bricks from the Haar measure, where the mean of |tr U|^2t is t! up to t = 4', () => {
  const count = 4000;
  const block = drawn(2, 1, count);
  const squares = Array.from(
    { length: count },
    (_, i) => Math.hypot(...trace(unitaryOf(block, 1, i).toMatrix())) ** 2,
  );
  // The variance of the power t is about (2t)! - t!^2, and less in four dimensions.
  for (const [t, mean, variance] of [
    [1, 1, 1],
    [2, 2, 20],
    [3, 6, 684],
  ]) {
    const found = squares.reduce((sum, square) => sum + square ** t, 0) / count;
    expect(Math.abs(found - mean)).toBeLessThan(4 * Math.sqrt(variance / count));
  }
});

it("has the channel's eigenvalues that counting gives", () => {
  expect(new ShallowShadows(5, 1).eigenvalue([0, 1, 4])).toBeCloseTo(1 / 15, 15);
  // After the first brick the string is on qubit 0, qubit 1 or both, and the second is on 1 and 2.
  expect(new ShallowShadows(4, 2).eigenvalue([0])).toBeCloseTo(
    1 / 5 / 3 + 1 / 5 / 5 + 3 / 5 / 15,
    15,
  );
});

it.each([1, 2, 3, 4])(
  'contracts <s| U P U^dagger |s> as dense matrices do, at depth %i',
  (depth) => {
    const block = drawn(5, depth, 1);
    for (const qubit of [0, 3, 4]) setBit(block.outcomePlane(qubit), 0);
    const unitary = unitaryOf(block, depth, 0);
    const shadows = new ShallowShadows(5, depth);
    for (const label of ['IIIIX', 'YIIIZ', 'IXYII', 'ZYXXY', 'XIIII']) {
      const index = [...label].reduce((total, letter) => 4 * total + 'IXYZ'.indexOf(letter), 0);
      const string = stringAt(index, [0, 1, 2, 3, 4]);
      const moved = unitary
        .adjoint()
        .compose(new Operator(Pauli.fromLabel(label).toMatrix()))
        .compose(unitary);
      const [exact] = entry(moved.toMatrix(), 0b11001, 0b11001);
      expect(shadows.estimate(string, block, 0) * shadows.eigenvalue(string.qubits)).toBeCloseTo(
        exact,
        12,
      );
    }
  },
);
