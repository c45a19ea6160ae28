import {
  call,
  evaluateAngle,
  evaluateClassical,
  type Circuit,
  type GateCall,
  type If,
} from '@shotyard/circuit';
import { InputError, writtenCircuitSchema, type InputProblem } from '@shotyard/contracts';
import { expect, it } from 'vitest';
import { readCircuit } from './read-circuit.ts';

const read = (source: unknown): Circuit =>
  readCircuit(writtenCircuitSchema.parse(source), ['circuit']);

function problemOf(source: unknown): InputProblem {
  try {
    read(source);
  } catch (error) {
    if (error instanceof InputError) return error.problems[0];
    throw error;
  }
  throw new Error('The circuit was accepted.');
}

const only = (operation: object, rest: object = {}): object => ({
  numQubits: 3,
  operations: [operation],
  ...rest,
});
const registers = [
  { name: 'a', size: 1 },
  { name: 'flags', size: 2 },
];
const x = { gate: 'x', qubits: [0] };

it('reads gates, aliases and matrices', () => {
  const matrix = [
    [0, [0, 1]],
    [1, 0],
  ];
  const { operations, numBits } = read({
    numQubits: 3,
    operations: [
      { gate: 'cnot', qubits: [2, 0] },
      { gate: 'unitary', qubits: [1], matrix },
    ],
  });
  expect(operations[0]).toEqual(call('cx', [2, 0]));
  expect([...(operations[1] as GateCall).gate.matrix!([]).data]).toEqual([0, 0, 0, 1, 1, 0, 0, 0]);
  expect(numBits).toBe(0);
});

it('orders parameters as Qiskit does', () => {
  const circuit = read(
    only({ gate: 'u', qubits: [0], params: ['2*theta + pi/4', '_x_10_ - _x_2_', 'alpha'] }),
  );
  expect(circuit.parameters).toEqual(['alpha', 'theta', '_x_2_', '_x_10_']);
  const angles = (circuit.operations[0] as GateCall).params.map((angle) =>
    evaluateAngle(angle, [1, 2, 3, 7]),
  );
  expect(angles).toEqual([4 + Math.PI / 4, 4, 1]);
});

it.each([
  [{ qubits: [1] }, {}, 3, 1],
  [{ qubits: [2], bits: [0] }, {}, 1, 0],
  [{ qubits: [2], bits: [4] }, {}, 5, 4],
  [{ qubits: [1] }, { numBits: 2 }, 2, 1],
])('sizes the default register for %j and %j', (measure, rest, size, bit) => {
  const circuit = read(only({ gate: 'measure', ...measure }, rest));
  expect(circuit.registers).toEqual([{ name: 'c', start: 0, size }]);
  expect(circuit.operations).toEqual([{ kind: 'measure', qubit: measure.qubits[0], bit }]);
});

it('tests a register with its bit 0 least significant', () => {
  const circuit = read(
    only(
      { gate: 'reset', qubits: [2, 0], condition: { register: 'flags', equals: 2 } },
      { registers },
    ),
  );
  const { condition, then } = circuit.operations[0] as If;
  expect(then).toEqual([
    { kind: 'reset', qubit: 2 },
    { kind: 'reset', qubit: 0 },
  ]);
  expect(evaluateClassical(condition, Uint8Array.of(1, 0, 1))).toBe(1n);
  expect(evaluateClassical(condition, Uint8Array.of(0, 1, 0))).toBe(0n);
});

it("keeps a custom gate's parameters in their declared order", () => {
  const gates = [
    {
      name: 'g',
      numQubits: 1,
      params: ['b', 'a'],
      operations: [{ gate: 'rx', qubits: [0], params: ['b - a'] }],
    },
  ];
  const circuit = read(only({ gate: 'g', qubits: [1], params: [5, 2] }, { gates }));
  const [inner] = (circuit.operations[0] as GateCall).gate.definition!();
  expect(evaluateAngle(inner.params[0], [5, 2])).toBe(3);
  expect(circuit.parameters).toEqual([]);
});

it.each<[object, string, string]>([
  [{ gate: 'cswp' }, 'gate', 'Did you mean "cswap"'],
  [{ gate: '__proto__' }, 'gate', 'Unknown gate'],
  [{ gate: 'cx' }, 'qubits', 'acts on 2 qubits, not 1'],
  [{ gate: 'cx', qubits: [1, 1] }, 'qubits[1]', 'twice'],
  [{ qubits: [3] }, 'qubits[0]', 'from 0 to 2'],
  [{ gate: 'rx' }, 'params', 'takes 1 parameter, not 0'],
  [{ gate: 'rx', params: ['1/0'] }, 'params[0]', ''],
  [{ gate: 'unitary' }, 'matrix', 'needs a matrix'],
  [{ matrix: [[1]] }, 'matrix', 'Only the gate "unitary"'],
  [{ gate: 'unitary', matrix: [[1]] }, 'matrix', '2 rows, not 1'],
  [{ gate: 'unitary', matrix: [[1, 0], [1]] }, 'matrix[1]', '2 columns, not 1'],
  [
    {
      gate: 'unitary',
      matrix: [
        [0.707, 0.707],
        [0.707, -0.707],
      ],
    },
    'matrix',
    'by 0.00030',
  ],
  [
    {
      gate: 'unitary',
      matrix: [
        [1e308, 1e308],
        [1e308, -1e308],
      ],
    },
    'matrix',
    'not unitary',
  ],
  [{ bits: [0] }, 'bits', 'takes no "bits"'],
  [{ gate: 'measure', bits: [0, 1] }, 'bits', 'as many bits'],
  [{ gate: 'measure', bits: [3] }, 'bits[0]', 'no bit 3'],
  [{ gate: 'barrier', params: [1] }, 'params', 'takes no "params"'],
  [{ condition: { equals: 1 } }, 'condition', 'either'],
  [{ condition: { register: 'flag', equals: 1 } }, 'condition.register', 'Did you mean "flags"'],
  [{ condition: { bit: 0, equals: 2 } }, 'condition.equals', 'never equals 2'],
])('refuses the operation %j', (change, key, message) => {
  const problem = problemOf(only({ ...x, ...change }, { registers }));
  expect(problem.path).toBe(`circuit.operations[0].${key}`);
  expect(problem.message).toContain(message);
});

const g = { name: 'g', numQubits: 1, operations: [] };
const doubling = (length: number): object[] =>
  Array.from({ length }, (_, i) => {
    const inner = { gate: `g${i - 1}`, qubits: [0] };
    return { ...g, name: `g${i}`, operations: i === 0 ? [] : [inner, inner] };
  });

it.each<[string, string, object]>([
  ['registers[2].name', 'Two registers', { registers: [...registers, registers[0]] }],
  ['numBits', 'hold 3 bits', { registers, numBits: 2 }],
  ['gates[1].name', 'in use', { gates: [g, g] }],
  ['gates[0].params[0]', 'constant', { gates: [{ ...g, params: ['pi'] }] }],
  [
    'gates[0].operations[0].gate',
    'Unknown',
    { gates: [{ ...g, operations: [{ ...x, gate: 'g' }] }] },
  ],
  [
    'gates[0].operations[0].params[0]',
    '"t" is not among',
    { gates: [{ ...g, operations: [{ ...x, gate: 'p', params: ['t'] }] }] },
  ],
  ['gates[200]', '200 deep', { gates: doubling(300) }],
  ['operations[0]', '5,000,000', { gates: doubling(40), operations: [{ ...x, gate: 'g39' }] }],
])('refuses a fault at %s', (key, message, rest) => {
  const problem = problemOf(only(x, rest));
  expect(problem.path).toBe(`circuit.${key}`);
  expect(problem.message).toContain(message);
});

it('gives the line and column in text', () => {
  expect(problemOf('OPENQASM 2.0;\nqreg q[1];\n  nope q[0];')).toMatchObject({
    path: 'circuit',
    line: 3,
    column: 3,
  });
  expect(problemOf(only({ ...x, gate: 'p', params: ['2 * )'] }))).toMatchObject({
    line: 1,
    column: 5,
  });
});
