import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { sampleOnly } from '../testing/backends.ts';
import { exactValues } from '../testing/datasets.ts';
import { open, qasm, refusalOf, runJob, type Setting } from '../testing/run-job.ts';
import type { ObpResult } from './schema.ts';

async function obp(
  input: object,
  rest: object = {},
  setting: Setting = { backends: BUILT_IN_BACKENDS },
) {
  const { result, shards } = await runJob<ObpResult>({ program: 'obp', input, ...rest }, setting);
  return { ...result, shards };
}

const near = (value: number, digits = 12) => expect.closeTo(value, digits);
const sizes = ({ observables }: ObpResult) => observables.map((one) => Object.keys(one).length);

const range = (count: number) => Array.from({ length: count }, (_, i) => i);
type Layer = { gate: string; qubits: number[]; params: number[] }[];
const bonds = (gate: string, angle: number, first: number, width = 10): Layer =>
  range(width - 1)
    .filter((i) => i % 2 === first)
    .map((i) => ({ gate, qubits: [i, i + 1], params: [angle] }));
const field = (gate: string, angle: number, width = 10): Layer =>
  range(width).map((i) => ({ gate, qubits: [i], params: [angle] }));
const sliced = (layers: Layer[], numQubits = 10) =>
  layers.map((operations) => ({ numQubits, operations }));
const on = (letters: string, ...qubits: number[]) => ({ terms: [[letters, qubits, 1]] });

const { PI } = Math;
const heisenbergStep = (width: number, scale = 1) => [
  ...[1, 0].flatMap((first) => [
    bonds('rxx', (scale * PI) / 40, first, width),
    bonds('ryy', (scale * PI) / 20, first, width),
    bonds('rzz', (scale * PI) / 10, first, width),
  ]),
  ...[field('rx', PI / 15, width), field('ry', PI / 30, width), field('rz', PI / 45, width)],
];
const HEISENBERG = range(2).flatMap(() => heisenbergStep(10));
const XY = range(3).flatMap(() => [
  ...[1, 0].map((first) => bonds('rxx', 1 / 15, first)),
  ...[1, 0].map((first) => bonds('ryy', 2 / 75, first)),
  ...[field('rx', 2 / 75), field('ry', 8 / 75)],
]);
const SUM_OF_Z = { terms: range(10).map((qubit) => ['Z', [qubit], 1]) };

describe("the figures in qiskit-addon-obp's guides", () => {
  const Z4 = on('Z', 4);
  it.each<[Layer[], object[], object, number | undefined, number[]]>([
    [HEISENBERG, [on('Z', 0)], {}, 8, [7, 18, 8]],
    [XY, [Z4], { maxErrorPerSlice: 0.001 }, 10, [11, 29, 10]],
    [XY, [Z4], { maxErrorPerSlice: range(18).map((i) => (i < 3 ? 0 : 0.001)) }, 10, [11, 32, 10]],
    [XY, [Z4], { maxErrorPerSlice: [0, 0, 0, 0, 0.003, 0.003] }, 20, [13, 49, 14]],
    [XY, [Z4], { maxErrorTotal: 0.018 }, 10, [9, 25, 9]],
    [XY.slice(-12), [Z4], { maxErrorPerSlice: 0.0015, maxErrorTotal: 0.018 }, 10, [12, 29, 9]],
    [XY, [on('X', 4), Z4], { maxErrorPerSlice: 0.001 }, 10, [11, 23, 8]],
    [XY.slice(-6), [SUM_OF_Z], { maxErrorPerSlice: 0.001 }, undefined, [6, 116, 10]],
    [XY.slice(-6), [SUM_OF_Z], { maxErrorPerSlice: 0.001, pNorm: 2 }, undefined, [6, 84, 6]],
  ])(
    'are reproduced: row %#',
    async (layers, observables, truncation, maxQwcGroups, [slices, terms, groups]) => {
      const result = await obp({
        slices: sliced(layers),
        observables,
        truncation,
        budget: { maxQwcGroups },
      });
      expect([result.slices.length, sizes(result)[0]]).toEqual([slices, terms]);
      // The guide counts the groups of the first observable alone.
      const alone = await obp({
        circuit: qasm(10, 'id q;'),
        observables: result.observables.slice(0, 1),
      });
      expect(alone.slices[0].groups).toBeLessThanOrEqual(groups);
      expect(result.stoppedBy).toBe(slices < layers.length ? 'max-qwc-groups' : 'completed');
    },
  );

  it.each([
    [1, 9.317869899338842],
    [2, 9.317829770853422],
  ])('include the value after truncating in the %i-norm', async (pNorm, value) => {
    const truncation = { maxErrorPerSlice: 0.001, pNorm };
    const { observables } = await obp({
      slices: sliced(XY.slice(-6)),
      observables: [SUM_OF_Z],
      truncation,
    });
    const circuit = { numQubits: 10, operations: XY.slice(0, -6).flat() };
    expect(await exactValues(circuit as never, observables)).toEqual([near(value)]);
  });

  it('come from slicing by gate type too', async () => {
    for (const layers of [HEISENBERG, XY]) {
      const rest = {
        observables: [on('Z', 4)],
        truncation: { maxErrorPerSlice: 0.001 },
        budget: { maxPaulis: 40 },
      };
      const cut = await obp({
        circuit: { numQubits: 10, operations: layers.flat() },
        slicing: 'gate-type',
        ...rest,
      });
      expect(cut.slices).toEqual((await obp({ slices: sliced(layers), ...rest })).slices);
    }
  });
});

function randomCircuit(seed: number, withResets: boolean): string {
  const random = new RandomStream(seed);
  const angle = () => (2 * random.uniform() - 1).toFixed(3);
  const gates = range(26).map(() => {
    const [a, b, c] = range(4)
      .map((qubit) => [random.uniform(), qubit])
      .sort(([x], [y]) => x - y)
      .map(([, qubit]) => `q[${qubit}]`);
    const choices = [
      `u3(${angle()}, ${angle()}, ${angle()}) ${a};`,
      `ry(${angle()}) ${a};`,
      `cx ${a}, ${b};`,
      `crx(${angle()}) ${a}, ${b};`,
      `ccx ${a}, ${b}, ${c};`,
      `mine(${angle()}) ${a}, ${b};`,
      `h ${a};`,
      `barrier q;`,
      withResets ? `reset ${a};` : `t ${a};`,
    ];
    return choices[random.integer(choices.length)];
  });
  return qasm(4, `gate mine(t) a, b { rx(t) a; cz a, b; s b; } ${gates.join(' ')}`);
}

const OBSERVABLES = [{ IZXY: 0.7, ZIIZ: -1.2, IIYI: 0.4, IIII: 0.3 }, 'XZII'];
const NOISE = {
  gates: [
    { on: ['cx'], channel: { type: 'pauli-lindblad', rates: { XZ: 0.03, IY: 0.02 } } },
    { on: ['ry'], channel: { type: 'amplitude-damping', gamma: 0.1 } },
  ],
  layers: [
    {
      terms: [
        ['XY', [0, 3], 0.02],
        ['Z', [1], 0.04],
      ],
    },
  ],
};
const SLICINGS = ['barriers', 'depth', { type: 'depth', depth: 3 }, 'gate-type'];

describe.each(range(8))('on random circuit %i', (seed) => {
  const circuit = randomCircuit(seed, seed % 2 === 1);
  const slicing = SLICINGS[seed >> 1];

  it('the new observables have the same values in the remaining circuit', async () => {
    const exact = (await exactValues(circuit, OBSERVABLES)).map((value) => near(value));
    for (const maxPaulis of [12, 60, 1000]) {
      const result = await obp({
        circuit,
        observables: OBSERVABLES,
        slicing,
        budget: { maxPaulis },
      });
      expect(await exactValues(result.remainingCircuit as string, result.observables)).toEqual(
        exact,
      );
      expect(result.slices.at(-1)?.distinctTerms ?? 0).toBeLessThanOrEqual(maxPaulis);
      if (result.remainingSlices > 0)
        expect(result.rejectedSlice!.distinctTerms).toBeGreaterThan(maxPaulis);
    }
  });

  it('the true error is within the bound, with noise', async () => {
    const exact = await exactValues(circuit, OBSERVABLES, { noise: NOISE });
    const truncations = [
      {},
      { maxErrorPerSlice: 0.02 },
      { maxErrorTotal: 0.2, maxErrorPerSlice: [0, 0.1], pNorm: 2 },
      { minCoefficient: 0.02 },
    ];
    for (const truncation of truncations) {
      const input = {
        circuit,
        observables: OBSERVABLES,
        slicing,
        truncation,
        budget: { maxPaulis: 150 },
        estimate: true,
      };
      const { evs, stds, oneNormBounds, errorBounds, slices } = await obp(input, { noise: NOISE });
      evs!.forEach((value, i) => {
        expect(Math.abs(value - exact[i])).toBeLessThanOrEqual(oneNormBounds[i] + 1e-12);
        expect(errorBounds[i]).toBeCloseTo(
          slices.reduce((sum, { errors }) => sum + errors[i], 0),
          14,
        );
        expect(errorBounds[i]).toBeLessThanOrEqual(truncation.maxErrorTotal ?? oneNormBounds[i]);
      });
      expect(stds).toEqual([0, 0]);
    }
  });
});

it('carries unused budget forward, and keeps equal terms together', async () => {
  const observables = [{ ZII: 1, XII: 0.03, YII: 0.03, IXI: 0.01 }];
  const slices = range(4).map(() => qasm(3, 'z q[2];'));
  const result = await obp({ slices, observables, truncation: { maxErrorPerSlice: 0.02 } });
  // After the third slice 0.05 is left, which would pay for one of the two terms of 0.03.
  expect(result.slices.map(({ errors: [error] }) => error)).toEqual([0.01, 0, 0, 0.06]);
  expect(result).toMatchObject({ observables: [{ ZII: 1 }], errorBounds: [near(0.07)] });
  expect(result.slices.map(({ slice, truncatedTerms }) => [slice, ...truncatedTerms])).toEqual([
    [3, 1],
    [2, 0],
    [1, 0],
    [0, 2],
  ]);
});

it('writes an observable that a reset has wiped out as 0', async () => {
  const result = await obp({
    circuit: qasm(2, 'h q; reset q[1];'),
    observables: ['XZ', 'ZZ'],
    estimate: true,
    precision: 0.1,
  });
  expect(result).toMatchObject({
    observables: [{ II: 0 }, { IX: 1 }],
    evs: [0, expect.any(Number)],
  });
});

it('binds parameters by name across slices, and into the remaining circuit', async () => {
  const slices = [
    qasm(1, 'input float b; ry(b) q;'),
    qasm(1, 'input float a; input float b; rx(a + b) q;'),
  ];
  const result = await obp({
    slices,
    parameters: { a: 0.2, b: 0.5 },
    observables: ['Z'],
    budget: { maxPaulis: 2 },
  });
  expect(result.observables).toEqual([{ Z: near(Math.cos(0.7)), Y: near(Math.sin(0.7)) }]);
  expect(result.remainingCircuit).toContain('ry(0.5)');
});

it('absorbs a matrix, and leaves one in a JSON circuit', async () => {
  const [c, s] = [Math.cos(0.4), Math.sin(0.4)];
  const matrix = [
    [c, 0, [0, s], 0],
    [0, 0, 0, 1],
    [[0, s], 0, c, 0],
    [0, [0, 1], 0, 0],
  ];
  const operations = [
    { gate: 'ry', qubits: [1], params: [0.9] },
    ...[
      [0, 2],
      [2, 1],
      [1, 0],
    ].map((qubits) => ({ gate: 'unitary', qubits, matrix })),
  ];
  const circuit = { numQubits: 3, operations };
  const result = await obp({ circuit, observables: ['ZIZ'], budget: { maxPaulis: 8 } });
  expect(result.remainingCircuit).toMatchObject({ operations: { 1: { gate: 'unitary' } } });
  expect(result.slices.length).toBeGreaterThan(0);
  const [exact] = await exactValues(circuit as never, ['ZIZ']);
  expect(await exactValues(result.remainingCircuit as never, result.observables)).toEqual([
    near(exact),
  ]);
});

it('estimates the remainder on a device, with the two errors apart', async () => {
  const circuit = randomCircuit(2, false);
  const input = {
    circuit,
    observables: OBSERVABLES,
    truncation: { maxErrorTotal: 0.01 },
    budget: { maxQwcGroups: 12 },
    estimate: true,
    precision: 0.02,
  };
  const setting = { backends: [sampleOnly()] };
  expect(open({ program: 'obp', input, backend: 'device' }, setting).backendChoices).toMatchObject([
    { backend: 'device' },
  ]);
  const { evs, stds, errorBounds, backend, remainingSlices } = await obp(
    input,
    { backend: 'device' },
    setting,
  );
  expect([backend, remainingSlices > 0]).toEqual(['device', true]);
  (await exactValues(circuit, OBSERVABLES)).forEach((exact, i) => {
    expect(stds![i]).toBeGreaterThan(0);
    expect(stds![i]).toBeLessThanOrEqual(0.02);
    expect(Math.abs(evs![i] - exact)).toBeLessThan(errorBounds[i] + 4 * stds![i]);
  });
});

it('refuses at submission a precision that the backend has no shots for', () => {
  const input = { circuit: qasm(1, 'h q;'), observables: ['Z'], estimate: true, precision: 0.1 };
  const job = { program: 'obp', backend: 'pauli-propagation', input };
  expect(refusalOf(job, { backends: BUILT_IN_BACKENDS })?.path).toBe('input.precision');
});

it('leaves the slice whole in which the time runs out', async () => {
  const result = await obp({
    slices: sliced(XY),
    observables: [SUM_OF_Z],
    budget: { maxSeconds: 1e-9 },
  });
  expect(result).toMatchObject({ stoppedBy: 'max-seconds', slices: [], remainingSlices: 18 });
  expect(sizes(result)).toEqual([10]);
});

it.each<[object, string]>([
  [
    { slices: [qasm(2, 'h q;'), qasm(3, 'h q;')] },
    'input.slices[1]: This slice has 3 qubits, but the first has 2.',
  ],
  [{ circuit: qasm(3, 'h q;') }, 'input.observables[0]: The label "ZZ" has width 2'],
  [
    { slices: [qasm(2, 'h q;'), qasm(2, 'bit c; c = measure q[1]; h q;')] },
    'input.slices[1]: Qubit 1 is measured',
  ],
  [
    { circuit: qasm(2, 'bit c; if (c) x q[0];') },
    'input.circuit: No observable can be carried back',
  ],
  [{ circuit: qasm(2, ''), budget: { maxPaulis: 0 } }, 'input.budget.maxPaulis: '],
  [{ circuit: qasm(2, ''), budget: { maxQwcGroups: 0 } }, 'input.budget.maxQwcGroups: '],
  [
    { circuit: qasm(2, ''), budget: { maxPaulis: 2 } },
    'input.budget.maxPaulis: The observables are over this limit already, with 3 distinct terms.',
  ],
  [
    { circuit: qasm(2, ''), budget: { maxQwcGroups: 1 } },
    'input.budget.maxQwcGroups: The observables are over this limit already, with 2 groups.',
  ],
  [{}, 'input.circuit: This is required, unless there are "slices".'],
  [{ circuit: qasm(2, ''), slices: [qasm(2, '')] }, 'input.slices: Give either'],
  [{ slices: [qasm(2, '')], slicing: 'depth' }, 'input.slicing: The "slices" are given'],
  [
    { circuit: qasm(2, 'input float t; rx(t) q;'), parameters: { t: [1, 2] } },
    'input.parameters: These are a sweep',
  ],
  [
    { circuit: qasm(2, 'input float t; rx(1 / t) q;'), parameters: { t: 0 } },
    "input.parameters: A gate's angle comes to Infinity",
  ],
  [
    { slices: [qasm(2, 'input float t; rx(1 / t) q;')], parameters: { t: 0 } },
    "input.parameters: A gate's angle comes to Infinity",
  ],
  [{ circuit: qasm(2, ''), precision: 0.1 }, 'input.precision: This has no effect'],
])('refuses %j', (input, message) => {
  const problem = refusalOf({
    program: 'obp',
    input: { observables: ['ZZ', { ZZ: 1, XI: 1, IZ: 1 }], ...input },
  });
  expect(`${problem?.path}: ${problem?.message}`).toContain(message);
});
