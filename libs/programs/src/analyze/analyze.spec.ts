import {
  Block,
  DatasetBuilder,
  headerFor,
  PAULI_LETTERS,
  seemRandom,
  setBit,
  uniformPauli,
} from '@shotyard/datasets';
import { fromRows, maxDifference, rearrange, type Matrix } from '@shotyard/linalg';
import { Pauli } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import {
  exactState,
  exactValues,
  expectation,
  Lab,
  LOPSIDED,
  misses,
  traceOf,
  worstMiss,
} from '../testing/datasets.ts';
import { open, qasm } from '../testing/run-job.ts';

// The chance of missing by this many standard errors is 7e-6, or 1e-3 for an error from 10 batches.
const FAR = 4.5;

const lab = new Lab();
const OTHER = `${LOPSIDED} ry(0.8) q[0]; cx q[2], q[1];`;
const noise = { gates: [{ on: ['cx'], channel: { type: 'depolarizing', p: 0.15 } }] };

/** Each setting is its bases and then its shots, all with qubit 0 first: "XZ 01 11". */
function written(...settings: string[]): string {
  const rows = settings.map((setting) => setting.split(' '));
  const [numQubits, shotsPerSetting] = [rows[0][0].length, rows[0].length - 1];
  const description = {
    numQubits,
    shape: [],
    settings: rows.length,
    shotsPerSetting,
    measurement: uniformPauli(numQubits),
    random: true,
    twirled: false,
  };
  const block = new Block(description, rows.length);
  rows.forEach(([bases, ...shots], setting) =>
    [...bases].forEach((letter, qubit) => {
      block.setChoice(setting, qubit, PAULI_LETTERS.indexOf(letter));
      shots.forEach(
        (bits, shot) =>
          bits[qubit] === '1' &&
          setBit(block.outcomePlane(qubit), setting * shotsPerSetting + shot),
      );
    }),
  );
  const builder = new DatasetBuilder(headerFor(description, []));
  builder.write(0, 0, block);
  const packed = builder.finish({ random: seemRandom(builder.spans(0)) });
  lab.datasets.set(packed.id, packed);
  return packed.id;
}

const near = (value: number) => expect.closeTo(value, 12);

describe('on data worked by hand', () => {
  const single = written('XZ 00', 'XZ 01', 'XZ 11', 'YZ 10', 'ZX 00', 'XY 10');

  it('the canonical estimate is 3^k times the mean over all shots', async () => {
    // 9 (1, -1, 1, 0, 0, 0), and that plus 2 plus 3 (0, 0, 0, -1, 0, 0).
    expect(
      await lab.analyze(single, expectation('ZX'), expectation({ ZX: 1, II: 2, IY: 1 })),
    ).toMatchObject([
      { value: near(1.5), stderr: near(Math.sqrt((243 - 81 / 6) / 30)), method: 'canonical' },
      { value: near(3), stderr: near(Math.sqrt((252 - 36 / 6) / 30)) },
    ]);
  });

  it('a large constant does not change the error', async () => {
    const [{ value, stderr }] = await lab.analyze(single, expectation({ II: 1e10, ZX: 1 }));
    expect([value, stderr]).toEqual([1e10 + 1.5, near(Math.sqrt((243 - 81 / 6) / 30))]);
  });

  it('matching bases take the mean over the shots that match', async () => {
    const matching = (observable: unknown) => expectation(observable, { method: 'matching-bases' });
    expect(
      await lab.analyze(single, matching('ZX'), matching({ ZX: 2, II: 1 }), matching('YY')),
    ).toMatchObject([
      { value: near(1 / 3), stderr: near(2 / 3) },
      { value: near(5 / 3), stderr: near(4 / 3) },
      { value: null, stderr: null, reason: 'No setting measures the term Y0 Y1.' },
    ]);
  });

  it('a median of means takes consecutive batches', async () => {
    // The three pairs of shots have the means 3, -1.5 and -1.5.
    expect(await lab.analyze(single, expectation('IX', { medianOfMeans: 3 }))).toMatchObject([
      { value: -1.5, batches: 3 },
    ]);
  });

  it('a term that nothing has measured is not 0 for sure, nor is a value on which few shots agree', async () => {
    expect(await lab.analyze(single, expectation({ YY: 0.5 }), expectation('II'))).toMatchObject([
      { value: 0, stderr: 0.5, unseenTerms: 1 },
      { value: 1, stderr: 0 },
    ]);
    const agreeing = written('X 0', 'X 0', 'X 0', 'X 0', 'Z 1');
    expect(
      await lab.analyze(agreeing, expectation('X', { method: 'matching-bases' })),
    ).toMatchObject([{ value: 1, stderr: 0.5 }]);
  });

  it('the direct purity averages 2^k (-2)^-D over pairs of different shots', async () => {
    // The pairs have D = 0, 1, 1 and then D = 2, 1, 1.
    const [purity, entropy] = await lab.analyze(
      written('XZ 00 00 01', 'YY 00 11 10', 'ZZ 11 11 11'),
      { type: 'purity' },
      { type: 'renyi', order: 2 },
    );
    expect(purity).toMatchObject({
      value: near(1),
      stderr: near(Math.sqrt(7 / 3)),
      bias: near(0),
      method: 'direct',
    });
    // Without the last setting the purity is -1/2, which has no logarithm.
    expect(entropy).toMatchObject({ value: null, parts: { values: [near(1)] } });
  });

  it('the jackknife gives the bias and the error of an entropy', async () => {
    // The settings give 2, 2 and 0, so leaving one out gives the purities 1, 1 and 2.
    const [entropy] = await lab.analyze(written('X 0 0 0', 'Y 1 1 1', 'Z 0 0 1'), {
      type: 'renyi',
      order: 2,
    });
    const value = -Math.log2(4 / 3);
    expect(entropy).toMatchObject({
      value: near(value),
      stderr: near(2 / 3),
      bias: near(2 * (-1 / 3 - value)),
    });
  });
});

describe('settings that are not random', () => {
  const repeated = (...settings: string[]) =>
    written(...Array.from({ length: 60 }, () => settings).flat());

  it('are read by matching bases, and refused by whatever needs chance', async () => {
    const dataset = repeated('XX 00', 'YY 01', 'ZZ 00');
    expect(await lab.analyze(dataset, expectation('YY'))).toMatchObject([
      { value: -1, method: 'matching-bases' },
    ]);
    for (const quantity of [expectation('YY', { method: 'canonical' }), { type: 'purity' }]) {
      expect(lab.refusal('analyze', { dataset, estimate: [quantity] })).toContain(
        'clearly not uniform',
      );
    }
  });

  it('are found by the count of matches where only distant qubits agree', async () => {
    const dataset = repeated(
      ...[...'XYZ'].flatMap((outer) => [...'XYZ'].map((inner) => `${outer}${inner}${outer} 000`)),
    );
    expect(await lab.analyze(dataset, expectation('XIX'))).toMatchObject([
      { value: null, reason: expect.stringContaining('180 of the 540 settings') },
    ]);
  });
});

describe('the duals', () => {
  const observable = { ZZI: 1, IZZ: 0.7, XIZ: -0.4, IYI: 0.3, III: 2 };

  it.each<[string, object]>([
    ['shadows', {}],
    ['povm', { povm: { type: 'mub', angles: [0.3, 0.2, 0.1] }, repetitions: 2 }],
  ])('that know the state are unbiased and better, for %s', async (program, input) => {
    const circuit = qasm(3, 'ry(0.4) q[0]; rx(0.3) q[1]; cx q[0], q[1]; ry(0.2) q[2];');
    const parts = await exactValues(circuit, [
      'IIX',
      'IIY',
      'IIZ',
      'IXI',
      'IYI',
      'IZI',
      'XII',
      'YII',
      'ZII',
    ]);
    const marginals = [0, 3, 6].map((at) => parts.slice(at, at + 3));
    const ways = [
      {},
      { method: 'empirical' },
      { method: 'marginals' },
      { marginals },
      { method: 'empirical', medianOfMeans: 9 },
    ];
    const estimate = ways.map((way) => expectation(observable, way));
    const { estimates } = await lab.run(program, { circuit, shots: 5000, ...input, estimate });
    const [exact] = await exactValues(circuit, [observable]);
    expect(
      worstMiss(
        estimates,
        ways.map(() => exact),
      ),
    ).toBeLessThan(FAR);
    const [canonical, ...adapted] = estimates.map(({ stderr }) => stderr!);
    expect(adapted.pop()).toBeCloseTo(Math.sqrt(Math.PI / 2) * adapted[0], 12);
    for (const stderr of adapted) expect(stderr).toBeLessThan(0.6 * canonical);
  });

  it('see a sum in a tilted basis, though not its terms', async () => {
    const input = {
      qubits: [1],
      shots: 4000,
      povm: { type: 'projective', bases: [{ vector: [0.6, 0, 0.8] }] },
    };
    const { estimates, dataset } = await lab.run('povm', {
      ...input,
      estimate: [expectation({ X: 3, Z: 4, I: 1 })],
    });
    expect(
      worstMiss(estimates, await exactValues(LOPSIDED, [{ IXI: 3, IZI: 4, III: 1 }])),
    ).toBeLessThan(FAR);
    expect(
      lab.refusal('analyze', { dataset, estimate: [expectation({ X: 3, Z: 4.01 })] }),
    ).toContain('cannot see the term X0');
  });

  it('count the shots of a single fixed setting as independent', async () => {
    const input = {
      settings: 2,
      shots: 5000,
      ensemble: 'identity',
      estimate: [expectation('ZIZ')],
    };
    const [{ value, stderr }] = (await lab.run('randomized', input)).estimates;
    expect(stderr).toBeCloseTo(Math.sqrt((1 - value! ** 2) / 9999), 12);
    expect(worstMiss([{ value, stderr }], await exactValues(LOPSIDED, ['ZIZ']))).toBeLessThan(FAR);
  });

  it('take strings longer than the fast loop', async () => {
    const circuit = qasm(6, 'h q[0]; for int i in [0:4] { cx q[i], q[i + 1]; } s q[2];');
    const estimate = [
      expectation('XXXYXX'),
      expectation('YXXYXY', { method: 'matching-bases' }),
      expectation('ZZZZZI'),
    ];
    const { estimates } = await lab.run('shadows', { circuit, shots: 60_000, estimate });
    expect(worstMiss(estimates, [1, -1, 0])).toBeLessThan(FAR);
    expect(estimates[1].value).toBe(-1);
  });
});

describe.each<[string, object]>([
  ['shadows', { shots: 40_000 }],
  ['shadows', { shots: 10_000, repetitions: 5, bias: [0.4, 0.35, 0.25] }],
  ['povm', { shots: 60_000, povm: 'sic' }],
  ['randomized', { settings: 3000, shots: 40 }],
  ['randomized', { settings: 700, shots: 30, ensemble: 'shallow-brickwork' }],
])('%s %j', async (program, input) => {
  const qubits = [1, 0];
  const rho = await exactState(LOPSIDED, qubits, { noise });
  /** Transposes the more significant of two qubits. */
  const transposed: Matrix = rearrange(
    rho,
    4,
    4,
    (row, col) => 4 * ((col & 2) | (row & 1)) + ((row & 2) | (col & 1)),
  );
  const power = (matrix: Matrix, order: number) =>
    traceOf(...new Array<Matrix>(order).fill(matrix));
  // Y on qubit 1 and Z on qubit 0, which is the subsystem's second.
  const observable = Pauli.fromLabel('ZY').toMatrix();

  it('gives what a dense matrix gives', async () => {
    const cases: [object, number][] = [
      [{ type: 'purity' }, power(rho, 2)],
      [{ type: 'purity', batches: 20 }, power(rho, 2)],
      [{ type: 'moment', order: 4 }, power(rho, 4)],
      [{ type: 'renyi', order: 3 }, -Math.log2(power(rho, 3)) / 2],
      [
        { type: 'observable-moment', order: 3, observable: 'IYZ' },
        traceOf(observable, rho, rho, rho),
      ],
      [{ type: 'distillation', observable: 'IYZ' }, traceOf(observable, rho, rho) / power(rho, 2)],
      [{ type: 'pt-moment', order: 3, transposed: [0] }, power(transposed, 3)],
      [{ type: 'p3-ppt', transposed: [0] }, power(transposed, 2) ** 2 - power(transposed, 3)],
    ];
    const estimate = [...cases.map(([quantity]) => quantity), { type: 'density-matrix' }].map(
      (one) => ({ ...one, qubits }),
    );
    const { estimates } = await lab.run(program, { ...input, estimate }, { noise });
    const { matrix, matrixStderr } = estimates.pop()!;
    expect(
      worstMiss(
        estimates,
        cases.map(([, value]) => value),
      ),
    ).toBeLessThan(FAR);
    expect(Math.max(...estimates.map(({ stderr }) => stderr!))).toBeLessThan(0.08);

    const [values, stderrs] = [fromRows(matrix!).data, fromRows(matrixStderr!).data];
    expect(
      worstMiss(
        [...values].map((value, i) => ({ value, stderr: stderrs[i] })),
        [...rho.data],
      ),
    ).toBeLessThan(FAR);
    expect(maxDifference(fromRows(matrix!), rho)).toBeLessThan(0.05);
    const { names, covariance } = estimates[2].parts!;
    expect(names).toEqual(['tr(rho^2)', 'tr(rho^3)', 'tr(rho^4)']);
    expect(Math.sqrt(covariance[2][2])).toBeCloseTo(estimates[2].stderr!, 12);
    expect(covariance[0][1]).toBeGreaterThan(0);
  });
});

it('gets the same direct purity by pairs of shots as by a histogram', async () => {
  // Twelve qubits are compared pair by pair. Ten of them in |0>, always measured in Z, give 2 each.
  const shots = ['00', '01', '01', '11', '10', '01', '00'];
  const narrow = written(
    `XY ${shots.join(' ')}`,
    `YZ ${shots.toReversed().with(2, '11').join(' ')}`,
  );
  const pad = (bits: string) => `${bits[0]}${'0'.repeat(10)}${bits[1]}`;
  const wide = written(
    `X${'Z'.repeat(10)}Y ${shots.map(pad).join(' ')}`,
    `Y${'Z'.repeat(10)}Z ${shots.toReversed().with(2, '11').map(pad).join(' ')}`,
  );
  const [[small], [large]] = await Promise.all(
    [narrow, wide].map((id) => lab.analyze(id, { type: 'purity' })),
  );
  expect(large.value! / 1024).toBeCloseTo(small.value!, 12);
});

describe('two datasets', async () => {
  const [rho, sigma] = await Promise.all([
    exactState(LOPSIDED, [0, 1]),
    exactState(OTHER, [0, 1], { noise }),
  ]);
  const [overlap, ...purities] = [traceOf(rho, sigma), traceOf(rho, rho), traceOf(sigma, sigma)];
  const exact = [
    overlap,
    overlap / Math.sqrt(purities[0] * purities[1]),
    overlap / Math.max(...purities),
  ];
  const { dataset } = await lab.run('randomized', { settings: 2000, shots: 50 });
  const estimate = [
    { type: 'overlap' },
    { type: 'fidelity' },
    { type: 'fidelity', normalization: 'max' },
  ].map((one) => ({ ...one, dataset, qubits: [0, 1] }));

  it.each<[string, string, object]>([
    ['direct', 'randomized', { settings: { dataset }, shots: 70 }],
    ['batch-shadows', 'randomized', { settings: 2000, shots: 50 }],
    ['batch-shadows', 'povm', { povm: 'sic', shots: 30_000 }],
  ])('are compared by the method %s after %s', async (method, program, input) => {
    const { estimates } = await lab.run(program, { circuit: OTHER, ...input, estimate }, { noise });
    expect(estimates.map((one) => one.method)).toEqual([method, method, method]);
    expect(worstMiss(estimates, exact)).toBeLessThan(FAR);
    expect(Math.max(...estimates.map(({ stderr }) => stderr!))).toBeLessThan(0.02);
  });

  it('give no direct value if their settings differ', async () => {
    const input = { settings: 2000, shots: 2, estimate: [{ ...estimate[0], method: 'direct' }] };
    expect((await lab.run('randomized', input)).estimates[0].reason).toContain(
      'setting 0 differs on qubit 0',
    );
  });

  it('are independent, though they have one seed and nearly one circuit', async () => {
    const first = await lab.run('randomized', { settings: { dataset }, shots: 2 });
    const input = { circuit: `${LOPSIDED} rz(1e-6) q[0];`, settings: { dataset }, shots: 2 };
    const second = await lab.run('randomized', {
      ...input,
      estimate: [{ type: 'overlap', dataset: first.dataset }],
    });
    const itself = await lab.analyze(first.dataset, { type: 'overlap', dataset: first.dataset });
    expect(worstMiss([...second.estimates, ...itself], [1, 1])).toBeLessThan(FAR);
  });
});

describe.each<[string, object]>([
  ['randomized', { settings: 10_000, shots: 40 }],
  ['shadows', { shots: 30_000, repetitions: 12, twirl: true }],
])('with a readout error of 0.03, %s', (program, input) => {
  const rest = { noise: { readout: [{ flip0: 0.02, flip1: 0.04 }] } };

  it('recovers the noiseless values with a calibration, and not without', async () => {
    const calibrating = await lab.run(
      program,
      { ...input, circuit: qasm(3, ''), estimate: [{ type: 'calibration' }] },
      rest,
    );
    const [{ values, stderrs }] = calibrating.estimates;
    expect(
      worstMiss(
        values!.map((value, i) => ({ value, stderr: stderrs![i] })),
        [0.97, 0.97, 0.97],
      ),
    ).toBeLessThan(FAR);

    const { dataset } = await lab.run(program, input, rest);
    const observable = { IZZ: 1, IIZ: 1, IZI: 1 };
    const quantities = [
      expectation(observable),
      { type: 'purity' },
      { type: 'purity', batches: 30 },
      { type: 'moment', order: 3 },
    ];
    const exact = [...(await exactValues(LOPSIDED, [observable])), 1, 1, 1];
    const using = (calibration: unknown) =>
      lab.analyze(dataset, ...quantities.map((one) => ({ ...one, calibration })));
    const [plain, robust, known] = await Promise.all(
      [undefined, { dataset: calibrating.dataset }, values].map(using),
    );
    expect(Math.min(...misses(plain, exact))).toBeGreaterThan(FAR);
    expect(worstMiss(robust, exact)).toBeLessThan(3);
    // The same G as plain numbers gives the same values, without the calibration's own error.
    robust.forEach(({ value, stderr }, i) => {
      expect(known[i].value).toBe(value);
      expect(known[i].stderr).toBeLessThan(stderr!);
    });
  });
});

it('calibrates on any known product state', async () => {
  const state = [
    [1, 0, 0],
    [0, -0.6, 0.8],
  ];
  const circuit = qasm(2, `h q[0]; rx(${Math.atan2(0.6, 0.8)}) q[1];`);
  const rest = { noise: { readout: [{ qubits: [1], flip0: 0.1, flip1: 0.1 }] } };
  const input = {
    circuit,
    shots: 4000,
    repetitions: 10,
    bias: [0.2, 0.5, 0.3],
    estimate: [{ type: 'calibration', state }],
  };
  const [{ values, stderrs }] = (await lab.run('shadows', input, rest)).estimates;
  expect(
    worstMiss(
      values!.map((value, i) => ({ value, stderr: stderrs![i] })),
      [1, 0.9],
    ),
  ).toBeLessThan(FAR);
});

describe('a question that the data cannot answer', async () => {
  const make = async (program: string, input: object) => (await lab.run(program, input)).dataset;
  const ids = {
    pauli: await make('shadows', { shots: 100 }),
    noY: await make('shadows', { shots: 100, repetitions: 2, bias: [0.5, 0.5, 0] }),
    haar: await make('randomized', { settings: 3, shots: 2 }),
    sic: await make('povm', { shots: 100, povm: 'sic' }),
    wide: await make('shadows', { circuit: qasm(12, ''), shots: 100 }),
    sweep: await make('shadows', {
      circuit: qasm(3, 'input float t; rx(t) q;'),
      parameters: [1, 2],
      shots: 9,
    }),
  };

  it.each<[keyof typeof ids, object, string]>([
    [
      'noY',
      expectation({ ZZZ: 1, IYX: 1e-9 }),
      'estimate[0].observable: The measurement cannot see the term X0 Y1',
    ],
    [
      'noY',
      { type: 'purity' },
      'needs uniformly random one-qubit bases. The measurement cannot see Y on qubit 0',
    ],
    ['pauli', { type: 'purity', method: 'direct' }, 'needs at least 2 shots for each setting'],
    ['pauli', { type: 'purity', qubits: [3] }, 'estimate[0].qubits[0]: There is no qubit 3'],
    [
      'pauli',
      { type: 'purity', batches: 101 },
      'estimate[0].batches: The dataset has only 100 settings',
    ],
    [
      'pauli',
      { type: 'moment', order: 3, method: 'direct' },
      'The direct method gives only the order 2.',
    ],
    [
      'pauli',
      { type: 'moment', order: 8, batches: 100 },
      'Take a smaller subsystem, a lower order or fewer batches.',
    ],
    [
      'pauli',
      { type: 'distillation', observable: 'ZZI', qubits: [0, 1] },
      'The term Z1 Z2 acts outside "qubits".',
    ],
    [
      'pauli',
      { type: 'p3-ppt', transposed: [2], qubits: [0, 1] },
      'transposed[0]: Qubit 2 is not among "qubits".',
    ],
    [
      'pauli',
      expectation('ZZZ', {
        marginals: [
          [0, 0, 1],
          [0, 0, 1],
          [0, 1, 1],
        ],
      }),
      'marginals[2]: This Bloch vector has length 1.41',
    ],
    ['pauli', expectation('ZZZ', { calibration: [0.9] }), 'calibration: This has 1 entries'],
    [
      'pauli',
      expectation('ZZZ', { calibration: { dataset: ids.wide } }),
      'The calibration has 12 qubits, and the data have 3.',
    ],
    ['pauli', { type: 'overlap', dataset: ids.wide }, 'The datasets have 3 and 12 qubits.'],
    ['pauli', { type: 'overlap', dataset: ids.sweep }, "That dataset's sweep has the shape [2]"],
    [
      'haar',
      expectation('ZZZ', { method: 'matching-bases' }),
      'method: This needs data in the bases of X, Y and Z.',
    ],
    [
      'haar',
      expectation('ZZZ', { method: 'empirical' }),
      'method: This needs a POVM with a finite list of effects',
    ],
    ['haar', { type: 'moment', order: 3 }, 'at least 4 batches of settings, and there are 3'],
    ['sic', expectation('ZZZ', { calibration: [1, 1, 1] }), 'Robust shadows need one-qubit bases'],
    ['wide', { type: 'purity' }, 'Batch shadows take at most 10 qubits, and the subsystem has 12.'],
  ])('is refused: %s, %j', (name, quantity, message) => {
    expect(lab.refusal('analyze', { dataset: ids[name], estimate: [quantity] })).toContain(message);
  });

  it('gets a warning if it is only barely answered', () => {
    const job = lab.document('analyze', {
      dataset: ids.pauli,
      estimate: [expectation('IZZ'), expectation('XYZ')],
    });
    expect(open(job, lab.setting).warnings).toEqual([
      expect.stringMatching(/^input.estimate\[1\]: Fewer than 10 .* Z0 Y1 X2/),
    ]);
  });
});
