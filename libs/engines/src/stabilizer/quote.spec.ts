import {
  call,
  combine,
  controlled,
  customGate,
  gateMatrix,
  matrixGate,
  parameter,
  STANDARD_GATES,
  standardGate,
  type Operation,
} from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import type { Quote, ShotOrValueWork } from '../backend.ts';
import { circuitOf, measure, range } from '../testing/random-circuits.ts';
import { amplitudeDamping, depolarizing, noise } from '../testing/random-noise.ts';
import { stabilizer } from './stabilizer.ts';
import { binary, bits, cliffordLayers, when } from './testing/clifford-circuits.ts';

const { PI } = Math;

function refusal(work: ShotOrValueWork): string | undefined {
  const answer = stabilizer.quote(work);
  return 'refused' in answer ? answer.refused : undefined;
}

function refusalOf(operations: Operation[], rows?: number[][]): string | undefined {
  const values = rows && ((): Float64Array[] => rows.map((row) => Float64Array.from(row)));
  return refusal({ kind: 'sample', circuit: circuitOf(500, 2, operations), shots: 10, values });
}

describe('gates', () => {
  it('of the table are taken if they are Clifford', () => {
    const taken = [...STANDARD_GATES.values()]
      .filter((gate) => gate.numParams === 0 && !refusalOf([call(gate, range(gate.numQubits))]))
      .map(({ name }) => name);
    const expected = 'cx cy cz dcx ecr h id iswap s sdg swap sx sxdg x y z';
    expect(taken.sort().join(' ')).toBe(expected);
  });

  it.each(['rx', 'ry', 'rz', 'p', 'rzz', 'rxx', 'cp', 'crz'])('%s needs an exact angle', (name) => {
    const gate = standardGate(name);
    const step = gate.control ? PI : PI / 2;
    const at = (angle: number) => refusalOf([call(gate, range(gate.numQubits), [angle])]);
    for (const turns of [-3, 0, 1, 2, 101]) {
      expect(at(turns * step)).toBeUndefined();
      for (const error of [1e-11, -1e-8, 1e-3, step / 2, NaN]) {
        expect(at(turns * step + error)).toContain('not Clifford');
      }
    }
  });

  it('may be Clifford as a whole, by parts, or as a wide matrix', () => {
    const twoTs = customGate('tt', 2, 0, [call('t', [1]), call('cz', [0, 1]), call('t', [1])]);
    const layers = (width: number) =>
      customGate('layers', width, 0, [
        ...cliffordLayers(new RandomStream(0), width, 3),
        call(twoTs, [2, 0]),
      ]);
    const matrix = matrixGate(gateMatrix(layers(7), []));
    const idle = controlled(
      standardGate('p'),
      range(40).map(() => 1),
    );
    const calls = [twoTs, layers(400), matrix].map((gate) => call(gate, range(gate.numQubits)));
    expect(refusalOf([...calls, call(idle, range(41), [2 * PI])])).toBeUndefined();
  });
});

describe('a refusal names', () => {
  const wide = customGate('oracle', 9, 0, [call('h', [0]), call('ccx', [0, 1, 8])]);
  const toffoli = controlled(
    standardGate('x'),
    range(499).map(() => 1),
  );
  const stored = call('rz', [1], [{ kind: 'stored', value: bits(0) }]);

  it.each<[Operation, string]>([
    [call('t', [3]), 'the gate "t" on qubit 3 is not Clifford'],
    [
      call('rz', [0], [1.5707963]),
      'the gate "rz" on qubit 0 is not Clifford at the angle 1.5707963',
    ],
    [when(bits(0), [], [call('cs', [4, 2])]), 'the gate "cs" on qubits 4, 2 is not Clifford'],
    [call(wide, range(9)), 'contains "ccx", which is not Clifford'],
    [call(toffoli, range(500)), '"c499_x" on qubits 0, 1, 2, 3, 4, 5, ... is not Clifford'],
    [stored, "its angle depends on the circuit's bits"],
    [noise(amplitudeDamping(0.1), 7), 'the noise channel on qubit 7 is not a mixture of Paulis'],
  ])('the first obstacle: %#', (operation, reason) => {
    const operations = [call('h', [0]), operation, call('tdg', [0])];
    expect(refusalOf(operations, [[0, 0]])).toContain(reason);
  });

  it('bases that may not be Clifford', () => {
    const circuit = circuitOf(1, 0, []);
    const work = { kind: 'sample-in-bases', circuit, qubits: [0], settings: 1, shots: 1 } as const;
    expect(refusal(work)).toContain('bases of X, Y and Z');
    expect(refusal({ ...work, clifford: true })).toBeUndefined();
  });

  it.each<Operation[]>([
    [when(bits(0), [call('h', [2])])],
    [when(binary(bits(0, 1), '==', 3), [call('x', [2])])],
    [when(bits(0), [noise(depolarizing(1, 0.1), 2)])],
    [{ kind: 'measure', qubit: 0, bit: 0, flips: [0.1, 0.2] }, when(bits(0), [call('x', [2])])],
  ])('control that has no exact value: %#', (...control) => {
    const start = [0, 1].flatMap((qubit) => [call('h', [qubit]), measure(qubit)]);
    const circuit = circuitOf(4, 2, [...start, ...control]);
    const on = (qubit: number): string | undefined => {
      const observables = [{ terms: [{ letters: 'Z', qubits: [qubit], coefficient: 1 }] }];
      return refusal({ kind: 'expectations', circuit, observables });
    };
    expect(on(2)).toContain('Ask for a precision above 0');
    expect(on(3)).toBeUndefined();
  });
});

describe('a sweep', () => {
  const operations = [
    call('rx', [0], [combine(parameter(0), '*', 2)]),
    call('rz', [1], [combine(parameter(0), '+', parameter(1))]),
  ];
  const good = range(50).map((i) => [(i % 8) * (PI / 4), (-i * PI) / 4]);

  it('is taken only if every row is known to be Clifford', () => {
    expect(refusalOf(operations, good)).toBeUndefined();
    expect(refusalOf(operations)).toContain('not known to be Clifford');
    expect(refusalOf(operations, [...good, [0.1, -0.1]])).toContain('"rx" on qubit 0');
    expect(refusalOf(operations, [...good, [PI / 4, 0]])).toContain('"rz" on qubit 1');
  });

  it('is read no further than its first row that is not Clifford', () => {
    let read = 0;
    function* values(): Generator<Float64Array> {
      for (; read < 1000; read++) yield Float64Array.of(0.1 * read, 0);
    }
    const circuit = circuitOf(2, 0, operations);
    expect(refusal({ kind: 'sample', circuit, shots: 1, values })).toContain('at the angle 0.2');
    expect(read).toBe(1);
  });
});

it('quotes the memory of the tableau and the shots, and splits only long runs', () => {
  const chain = range(19_999).map((qubit) => call('cx', [qubit, qubit + 1]));
  const circuit = circuitOf(20_000, 20_000, [...chain, ...range(20_000).map((i) => measure(i))]);
  const [few, many] = [10, 1e7].map(
    (shots) => stabilizer.quote({ kind: 'sample', circuit, shots }) as Quote,
  );
  expect(few.memoryBytes).toBeGreaterThan(20_000 ** 2 / 2);
  expect(many.memoryBytes - few.memoryBytes).toBeGreaterThan(1e7 * 2500);
  expect([few.splitShots || few.parallel, many.splitShots || many.parallel]).toEqual([false, true]);
  expect(stabilizer.maxQubits(2 ** 30)).toBeGreaterThan(40_000);
  expect(stabilizer.options.safeParse({ precision: 'single' }).success).toBe(false);
});
