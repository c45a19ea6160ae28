import { Dataset } from '@shotyard/datasets';
import { statevector } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { priced, sampleOnly } from '../testing/backends.ts';
import {
  allLabels,
  exactValues,
  expectation,
  Lab,
  LOPSIDED,
  misses,
  worstMiss,
} from '../testing/datasets.ts';
import { open, qasm } from '../testing/run-job.ts';

// Among some thousands of estimates, none should miss by 4.5 standard errors: the chance is 7e-6 each,
// provided that enough settings measure each string for its estimate to be normal.
const FAR = 4.5;

const lab = new Lab();
const LABELS = allLabels(3);
const estimate = LABELS.map((label) => expectation(label));
const exact = await exactValues(LOPSIDED, LABELS);

const tilted = [
  { vector: [0.6, 0, 0.8], weight: 0.3 },
  { vector: [0, -0.8, 0.6], weight: 0.25 },
  { vector: [-0.48, 0.6, 0.64], weight: 0.2 },
  { vector: [1, 0, 0], weight: 0.15 },
  { vector: [0, 1, 0], weight: 0.1 },
];
const root = Math.sqrt(8 / 9);
/** A tetrahedron that is not regular. */
const uneven = [
  { vector: [0, 0.8, 0.6], weight: 0.5 },
  { vector: [0, 0.8, -0.6], weight: 0.5 },
  { vector: [0.6, -0.8, 0], weight: 0.5 },
  { vector: [-0.6, -0.8, 0], weight: 0.5 },
];
/** A regular one, as matrices. */
const matrices = [
  [
    [1 / 6, [0, -root / 4]],
    [[0, root / 4], 1 / 3],
  ],
  [
    [1 / 2, 0],
    [0, 0],
  ],
  ...[1, -1].map((sign) => {
    const [x, y] = [(sign * root * Math.sqrt(3)) / 8, -root / 8];
    return [
      [1 / 6, [x, -y]],
      [[x, y], 1 / 3],
    ];
  }),
];

const WAYS: [string, string, object][] = [
  ['uniform shadows', 'shadows', { shots: 4000 }],
  [
    'biased shadows',
    'shadows',
    { shots: 6000, bias: [[0.5, 0.3, 0.2], { X: 0.5, Y: 0.25, Z: 0.25 }, [0.3, 0.3, 0.4]] },
  ],
  ['twirled, repeated shadows', 'shadows', { shots: 1500, repetitions: 7, twirl: true }],
  [
    'tilted bases',
    'povm',
    { shots: 6000, povm: { type: 'projective', bases: tilted }, twirl: true },
  ],
  [
    'unbiased bases',
    'povm',
    {
      shots: 2000,
      repetitions: 2,
      povm: { type: 'mub', angles: [0.4, 1.1, -0.7], bias: [0.4, 0.3, 0.3] },
    },
  ],
  ['SIC', 'povm', { shots: 6000, povm: 'sic' }],
  [
    'other dilations',
    'povm',
    {
      shots: 6000,
      povm: [
        { type: 'dilation', effects: uneven },
        { type: 'dilation', effects: matrices },
        { type: 'sic' },
      ],
    },
  ],
  ['Haar groups', 'randomized', { settings: 800, shots: 37 }],
  ['Pauli groups', 'randomized', { settings: 4000, shots: 5, ensemble: 'pauli' }],
];

describe.each(WAYS)('%s', (_, program, input) => {
  it.each(['statevector', 'mps', 'density-matrix', 'device'])(
    'see every Pauli string on %s',
    async (backend) => {
      const on = backend === 'device' ? new Lab([sampleOnly({ maxShots: 2500 })]) : lab;
      const { estimates } = await on.run(program, { ...input, estimate }, { backend });
      expect(worstMiss(estimates, exact)).toBeLessThan(FAR);
      expect(Math.max(...estimates.map(({ stderr }) => stderr!))).toBeLessThan(0.35);
    },
  );
});

it.each([1, 2, 3])('shallow shadows of depth %i see every Pauli string', async (depth) => {
  const input = { settings: 500, shots: 8, ensemble: 'shallow-brickwork', depth, estimate };
  const { estimates } = await lab.run('randomized', input);
  expect(worstMiss(estimates, exact)).toBeLessThan(FAR);
  expect(Math.max(...estimates.map(({ stderr }) => stderr!))).toBeLessThan(0.12);
});

it('turns the bases Z, X and Y of a `mub` by u, in that order', async () => {
  const input = {
    shots: 2,
    qubits: [0],
    povm: { type: 'mub', angles: [Math.PI / 2, Math.PI / 2, 0] },
  };
  const { header } = lab.datasets.get((await lab.run('povm', input)).dataset)!;
  const vectors = [
    [0, 1, 0],
    [0, 0, -1],
    [-1, 0, 0],
  ];
  expect(header.measurement).toMatchObject({ bases: [vectors.map((vector) => ({ vector }))] });
});

it('numbers a subset of qubits as it is listed, and says so', async () => {
  const quantities = [expectation('ZX'), expectation({ terms: [['Y', [1], 1]] })];
  const input = { shots: 8000, qubits: [2, 0], estimate: quantities };
  const { estimates } = await lab.run('shadows', input);
  expect(worstMiss(estimates, await exactValues(LOPSIDED, ['XIZ', 'IIY']))).toBeLessThan(FAR);
  expect(open(lab.document('shadows', input)).warnings).toEqual([
    expect.stringContaining("its qubit 0 is the circuit's qubit 2"),
  ]);
});

it.each(WAYS.slice(2, 8))('sweeps, with noise: %s', async (_, program, input) => {
  const body = 'ry(t) q[0]; cx q[0], q[1]; rx(0.7) q[2]; cx q[2], q[1];';
  const noise = {
    gates: [{ on: ['cx'], channel: { type: 'depolarizing', p: 0.2 } }],
    readout:
      program === 'povm' && !('repetitions' in input) && !('twirl' in input)
        ? []
        : [{ qubits: [0], flip0: 0.1, flip1: 0.1 }],
  };
  const labels = ['IIZ', 'ZZZ', 'IXX'];
  const sweep = { circuit: qasm(3, `input float t; ${body}`), parameters: { t: [[0.3], [2.2]] } };
  const result = await lab.run(
    program,
    { ...input, ...sweep, estimate: labels.map((label) => expectation(label)) },
    { noise },
  );
  const values = await Promise.all(
    [0.3, 2.2].map((t) => exactValues(qasm(3, body.replace('(t)', `(${t})`)), labels, { noise })),
  );
  expect(result.shape).toEqual([2, 1, 3]);
  expect(worstMiss(result.estimates, values.flat())).toBeLessThan(FAR);
});

it('makes lopsided readout error even by twirling', async () => {
  const input = {
    circuit: qasm(1, 'ry(pi / 2) q[0];'),
    shots: 20_000,
    estimate: [expectation('Z'), expectation('X')],
  };
  const noise = { readout: [{ flip0: 0.02, flip1: 0.22 }] };
  const [plain, twirled] = await Promise.all(
    [false, true].map((twirl) => lab.run('shadows', { ...input, twirl }, { noise })),
  );
  expect(worstMiss(plain.estimates, [0.2, 0.96])).toBeLessThan(FAR);
  expect(worstMiss(twirled.estimates, [0, 0.76])).toBeLessThan(FAR);
});

describe('at 100 qubits', () => {
  const on = (letters: string, ...qubits: number[]) =>
    expectation({ terms: [[letters, qubits, 1]] });
  const cluster = qasm(100, 'h q; for int i in [0:98] { cz q[i], q[i + 1]; } z q[70]; s q[99];');
  const asked = [on('ZXZ', 40, 41, 42), on('ZXZ', 69, 70, 71), on('ZY', 98, 99), on('Z', 3)];

  it.each<[string, string, object]>([
    ['stabilizer', 'shadows', { shots: 3000, twirl: true }],
    [
      'stabilizer',
      'povm',
      { shots: 1500, povm: { type: 'mub', angles: [Math.PI / 2, 0, Math.PI] } },
    ],
    ['stabilizer', 'randomized', { settings: 1500, shots: 3, ensemble: 'pauli' }],
    ['mps', 'shadows', { shots: 2000 }],
    ['mps', 'povm', { shots: 2000, povm: 'sic' }],
    ['mps', 'randomized', { settings: 700, shots: 4 }],
  ])('%s runs %s %j', async (backend, program, input) => {
    const result = await lab.run(
      program,
      { circuit: cluster, ...input, estimate: asked },
      { backend },
    );
    expect(worstMiss(result.estimates, [1, -1, 1, 0])).toBeLessThan(FAR);
    expect(Math.min(...misses(result.estimates.slice(0, 3), [0, 0, 0]))).toBeGreaterThan(FAR);
    expect(result.discardedWeight?.length).toBe(backend === 'mps' ? 1 : undefined);
  });

  it('`auto` takes a brickwork to mps, and the stabilizer refuses it', async () => {
    const input = {
      circuit: cluster,
      settings: 40,
      shots: 30,
      ensemble: 'shallow-brickwork',
      estimate: asked,
    };
    expect(worstMiss((await lab.run('randomized', input)).estimates, [1, -1, 1, 0])).toBeLessThan(
      FAR,
    );
    expect(lab.refusal('randomized', input, { backend: 'stabilizer' })).toContain(
      'cannot run this circuit',
    );
  });
});

it('carries what mps has dropped to every later answer', async () => {
  const rest = { backend: 'mps', backendOptions: { maxBondDimension: 1 } };
  const { dataset, discardedWeight } = await lab.run('shadows', { shots: 50 }, rest);
  expect(discardedWeight![0]).toBeGreaterThan(0.01);
  expect(await lab.run('analyze', { dataset, estimate: [expectation('ZZZ')] })).toMatchObject({
    discardedWeight,
  });
});

describe('over many shards', () => {
  const slow = {
    ...priced('slow', {}),
    quote: (work: { settings: number }) => ({
      seconds: work.settings / 1e5,
      memoryBytes: 0,
      parallel: false,
      splitShots: false,
    }),
  } as unknown as typeof statevector;

  it('gives the estimates that `analyze` gives later, and a dataset that does not depend on them', async () => {
    const own = new Lab([slow]);
    const many = [
      ...estimate,
      { type: 'moment', order: 3 },
      { type: 'purity' },
      { type: 'density-matrix' },
    ];
    const input = { shots: 240_001, repetitions: 3 };
    // By itself, this is too much work to do while the dataset is put together.
    const costly = { type: 'moment', order: 4, batches: 56 };
    const result = await own.run('shadows', { ...input, estimate: [...many, costly] });
    const bare = await own.run('shadows', input);
    expect(bare).toMatchObject({ dataset: result.dataset, shape: [0], estimates: [] });
    expect(bare.shards).toBeGreaterThan(3);
    expect(result.shards).toBeGreaterThan(bare.shards);
    expect(worstMiss(result.estimates.slice(0, 64), exact)).toBeLessThan(FAR);
    expect(await own.analyze(result.dataset, ...many)).toEqual(result.estimates.slice(0, -1));
  });

  it("uses another dataset's settings again, at every point of a sweep", async () => {
    const own = new Lab([slow]);
    const first = await own.run('shadows', { shots: 70_000 });
    const sweep = { circuit: qasm(3, 'input float t; rx(t) q[1];'), parameters: [0, 1] };
    const second = await own.run('randomized', {
      ...sweep,
      settings: { dataset: first.dataset },
      shots: 3,
    });
    const choices = async (id: string, point: number): Promise<string> => {
      const dataset = Dataset.inMemory(own.datasets.get(id)!);
      let all = '';
      for await (const { block } of dataset.spans(dataset.whole(point))) {
        for (let setting = 0; setting < block.settings; setting++)
          all += `${block.choice(setting, 0)}${block.choice(setting, 2)}`;
      }
      return all;
    };
    expect(second.shards).toBeGreaterThan(2);
    expect(await choices(second.dataset, 1)).toBe(await choices(first.dataset, 0));
  });
});

describe('given settings', () => {
  it('are labels with qubit 0 on the right, and are read by matching bases', async () => {
    const labels = ['XYZ', 'IYI'];
    const input = {
      settings: ['XYZ'],
      shots: 3000,
      estimate: labels.map((label) => expectation(label)),
    };
    const { estimates } = await lab.run('randomized', input);
    expect(estimates[0].method).toBe('matching-bases');
    expect(worstMiss(estimates, await exactValues(LOPSIDED, labels))).toBeLessThan(FAR);
  });

  it('are matrices that act before the measurement', async () => {
    const [cos, sin] = [Math.cos(0.35), Math.sin(0.35)];
    const undo = [
      [cos, [0, sin]],
      [[0, sin], cos],
    ];
    const input = {
      circuit: qasm(2, 'rx(0.7) q[0]; rx(0.7 + pi) q[1];'),
      settings: [[undo, undo]],
      shots: 32,
    };
    const { bytes } = lab.datasets.get((await lab.run('randomized', input)).dataset)!;
    expect([...new Int32Array(bytes.buffer).slice(-2)]).toEqual([0, -1]);
  });
});

it('derives a bias that lowers the error of its observables', async () => {
  const observable = { ZZI: 3, IZZ: -2, XII: 0.5, IIX: 0.4 };
  const input = { shots: 4000, estimate: [expectation(observable)] };
  const [uniform, derived, named] = await Promise.all(
    [undefined, 'observables', { observables: [observable] }].map((bias) =>
      lab.run('shadows', { ...input, bias }),
    ),
  );
  expect(worstMiss(derived.estimates, await exactValues(LOPSIDED, [observable]))).toBeLessThan(FAR);
  expect(derived.estimates[0].stderr).toBeLessThan(0.45 * uniform.estimates[0].stderr!);
  const { measurement } = lab.datasets.get(named.dataset)!.header;
  expect(measurement).toEqual(lab.datasets.get(derived.dataset)!.header.measurement);
  // The middle qubit is only ever asked for Z, and keeps the least chance for the others.
  expect(measurement).toMatchObject({
    bases: { 1: [0.98, 0.01, 0.01].map((weight) => ({ weight: expect.closeTo(weight, 12) })) },
  });
});

const withEffect = (effect: unknown) => ({
  shots: 9,
  povm: { type: 'dilation', effects: [effect, ...matrices.slice(1)] },
});
const withBases = (...bases: object[]) => ({ shots: 9, povm: { type: 'projective', bases } });

it.each<[string, object, string]>([
  [
    'shadows',
    { shots: 9, circuit: qasm(1, 'bit c; c = measure q[0];') },
    'input.circuit: The circuit ends by measuring qubit 0.',
  ],
  ['shadows', { shots: 9, qubits: [0, 3] }, 'input.qubits[1]: There is no qubit 3'],
  ['shadows', { shots: 9, qubits: [1, 1] }, 'input.qubits[1]: Qubit 1 is listed twice.'],
  ['shadows', { shots: 9, bias: [0.5, 0.5, 0.5] }, 'input.bias: The weights sum to 1.5'],
  [
    'shadows',
    { shots: 9, bias: [[1, 0, 0]] },
    'input.bias: This has 1 entries, but needs one for each of 3 qubits.',
  ],
  ['shadows', { shots: 9, bias: 'observables' }, 'input.bias: "estimate" has no expectation'],
  ['shadows', { shots: 1e8, repetitions: 1e8 }, 'input: The dataset would take'],
  [
    'shadows',
    { shots: 9, qubits: [0, 1], estimate: [expectation('ZZZ')] },
    "has width 3, but the dataset's width is 2.",
  ],
  [
    'povm',
    withEffect([
      [1 / 6, 0.5],
      [0.5, 1 / 3],
    ]),
    'input.povm.effects[0]: The effect is not positive',
  ],
  [
    'povm',
    withEffect([
      [1 / 6, 0.2],
      [0, 1 / 3],
    ]),
    'input.povm.effects[0]: The effect is not Hermitian',
  ],
  [
    'povm',
    withEffect([
      [1 / 6, 0],
      [0, 1 / 3],
    ]),
    'input.povm.effects[0]: The effect does not have rank one',
  ],
  [
    'povm',
    withEffect([
      [0, 0],
      [0, 0.5],
    ]),
    'input.povm.effects: The effects do not sum to the identity',
  ],
  [
    'povm',
    withBases({ vector: [1, 1, 0] }),
    'input.povm.bases[0].vector: The Bloch vector has length 1.41',
  ],
  ['povm', withBases({ vector: [1, 0, 0], weight: 0.9 }), 'the effects do not sum to the identity'],
  [
    'povm',
    withBases({ vector: [1, 0, 0], weight: 2 }, { vector: [0, 1, 0], weight: -1 }),
    'bases[1].weight: The weight is -1, so the effect is not positive.',
  ],
  [
    'povm',
    { shots: 9, povm: 'sic', twirl: true },
    'input.twirl: Only one-qubit bases can be twirled',
  ],
  [
    'povm',
    { shots: 9, povm: 'sic', repetitions: 2 },
    'input.repetitions: A dilation has no random setting',
  ],
  [
    'povm',
    { shots: 9, povm: [{ type: 'sic' }, { type: 'mub' }, { type: 'sic' }] },
    'input.povm[1]: Either every qubit',
  ],
  ['randomized', { shots: 9, settings: 9, depth: 2 }, 'input.depth: Only the ensemble'],
  [
    'randomized',
    { shots: 9, settings: ['XYZ'], ensemble: 'haar' },
    'input.ensemble: The settings are given',
  ],
  [
    'randomized',
    { shots: 9, settings: ['XYZ', 'XIZ'] },
    'input.settings[1]: "XIZ" must have a letter',
  ],
  [
    'randomized',
    {
      shots: 9,
      qubits: [0],
      settings: [
        [
          [
            [1, 1],
            [0, 1],
          ],
        ],
      ],
    },
    'input.settings[0][0]: The matrix is not unitary',
  ],
  [
    'randomized',
    { shots: 9, settings: { dataset: 'abc' } },
    'input.settings.dataset: No stored dataset has the id "abc".',
  ],
])('%s refuses %j', (program, input, message) => {
  expect(lab.refusal(program, input)).toContain(message);
});
