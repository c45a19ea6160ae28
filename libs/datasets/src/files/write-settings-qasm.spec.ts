import { gateMatrix, type Operation } from '@shotyard/circuit';
import { parseQasm } from '@shotyard/formats';
import { Operator, Statevector } from '@shotyard/quantum';
import { expect, it } from 'vitest';
import { dot, readVector } from '../bases.ts';
import { brickCalls, bricks } from '../brickwork.ts';
import { storedSpans, type PackedDataset, type Span } from '../dataset.ts';
import { exported, MEASUREMENTS, sampleDataset } from './testing/samples.ts';

const ANGLES = [
  [0.7, 0.3],
  [1.9, -1.1],
  [2.4, 2],
];
const PREPARATION = ANGLES.map(([theta, phi], i) => `U(${theta}, ${phi}, 0) q[${i}];`).join('');
const STATES = ANGLES.map(([theta, phi]) => [
  Math.sin(theta) * Math.cos(phi),
  Math.sin(theta) * Math.sin(phi),
  Math.cos(theta),
]);
const prepared = parseQasm(`OPENQASM 3; qubit[3] q; ${PREPARATION}`).operations;

function probabilities(operations: readonly Operation[], width: number): number[] {
  let state = Statevector.zero(width);
  for (const step of [...prepared, ...operations]) {
    if (step.kind !== 'gate') continue;
    state = state.evolve(
      Operator.fromMatrix(gateMatrix(step.gate, step.params as number[])),
      step.qubits,
    );
  }
  return [...state.probabilities()];
}

/** Born's rule for the product state. */
function expected({ block, from }: Span): number[] {
  const { measurement } = block.form;
  if (measurement.kind === 'brickwork') {
    const calls = bricks(3, measurement.depth).flatMap(({ qubits, firstAngle }) =>
      brickCalls(qubits, (i) => block.numbers[from * block.numbersPerSetting + firstAngle + i]),
    );
    return probabilities(calls, 3);
  }
  const chance = (index: number, qubit: number): number => {
    const outcome = (index >> qubit) & 1;
    if (measurement.kind === 'dilation') {
      const { vector, weight } =
        measurement.effects[qubit][2 * ((index >> (3 + qubit)) & 1) + outcome];
      return (weight * (1 + dot(vector, STATES[qubit]))) / 2;
    }
    const vector = new Float64Array(3);
    readVector(block, from, qubit, vector);
    return (1 + (1 - 2 * outcome) * dot(vector, STATES[qubit])) / 2;
  };
  const length = measurement.kind === 'dilation' ? 64 : 8;
  return Array.from(
    { length },
    (_, index) => chance(index, 0) * chance(index, 1) * chance(index, 2),
  );
}

function check(
  dataset: PackedDataset,
  setting: number,
  operations: readonly Operation[],
  width: number,
): void {
  const [span] = storedSpans(dataset, { point: 1, start: setting, end: setting + 1 });
  expect(probabilities(operations, width)).toEqual(
    expected(span).map((p) => expect.closeTo(p, 12)),
  );
}

it.each(['pauli', 'z', 'biased', 'unitaries', 'brickwork', 'dilation'] as const)(
  'measures the projectors of %s settings',
  (kind) => {
    const dataset = sampleDataset(MEASUREMENTS[kind], { settings: 4, shape: [2] });
    const definitions = exported(dataset, 'qasm3', { point: 1 }).toString();
    expect(parseQasm(definitions).operations).toEqual([]);
    for (let setting = 0; setting < 4; setting++) {
      const { operations, numQubits } = parseQasm(
        exported(dataset, 'qasm3', { point: 1, setting }).toString(),
      );
      const qubits = Array.from({ length: numQubits }, (_, qubit) => qubit);
      check(dataset, setting, operations, numQubits);
      expect(operations.slice(-numQubits)).toEqual(
        qubits.map((qubit) => ({ kind: 'measure', qubit, bit: qubit })),
      );
      const use = `qubit[${numQubits}] q; setting_${setting} ${qubits.map((qubit) => `q[${qubit}]`).join()};`;
      check(dataset, setting, parseQasm(definitions + use).operations, numQubits);
    }
  },
);

it('defines each gate once in a long program, and names the measured qubits', () => {
  const wide = sampleDataset(
    { kind: 'brickwork', depth: 1 },
    { numQubits: 4100, settings: 5, shotsPerSetting: 0 },
  );
  const text = exported(wide, 'qasm3', {}).toString();
  expect(
    text
      .match(/^(OPENQASM|gate \w+)/gm)
      ?.join()
      .replaceAll('gate ', ''),
  ).toBe('OPENQASM,rxx,ryy,rzz,setting_0,setting_1,setting_2,setting_3,setting_4');
  const subset = sampleDataset(MEASUREMENTS.pauli, { qubits: [4, 0, 2] });
  expect(exported(subset, 'qasm3', { setting: 0 }).toString()).toContain("circuit's 4, 0, 2.");
});
