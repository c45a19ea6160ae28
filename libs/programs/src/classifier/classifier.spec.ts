import { BUILT_IN_BACKENDS, statevector } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { deviceBackend } from '../devices/device-backend.ts';
import { emulatedDevice } from '../devices/emulated-device.ts';
import { resultSchema, resultTable } from '../registry.ts';
import { priced } from '../testing/backends.ts';
import { open, qasm, refusalOf, runJob, type Setting } from '../testing/run-job.ts';
import { drawCodeBook } from './code-book.ts';
import { positivePart } from './positive-part.ts';
import type { ClassifierResult } from './schema.ts';
import { decide, trainMachine } from './support-vector-machine.ts';

const job = (input: object, rest: object = {}): object => ({
  program: 'classifier',
  input,
  ...rest,
});
const run = async (document: object, setting?: Setting): Promise<ClassifierResult> =>
  (await runJob<ClassifierResult>(document, { backends: BUILT_IN_BACKENDS, ...setting })).result;
const near = (values: readonly number[], digits = 12): unknown[] =>
  values.map((value) => expect.closeTo(value, digits) as unknown);

const random = new RandomStream(3);
const draw = (rows: number): number[][] =>
  Array.from({ length: rows }, () => [3 * random.uniform(), 3 * random.uniform()]);
const [features, predict] = [draw(12), draw(3)];
const train = { features, labels: features.map(([a]) => Math.floor(a)) };
/** The gates after the rotations change no overlap, but they do if they are undone wrongly. */
const featureMap = qasm(
  3,
  'input float a; input float b; ry(a) q[0]; rx(2 * b) q[2]; t q[0]; cx q[0], q[1]; sx q[1]; cx q[2], q[1];',
);
const overlaps = [...features, ...predict].flatMap(([a, b]) =>
  features.map(([c, d]) => (Math.cos((a - c) / 2) * Math.cos(b - d)) ** 2),
);
const input = { train, predict, featureMap };

describe('the exact kernel', () => {
  it.each(['auto', 'mps', 'slow'])('follows the formula on %s', async (backend) => {
    const backends = [...BUILT_IN_BACKENDS, priced('slow', { seconds: 0.03 })];
    const { result, shards } = await runJob<ClassifierResult>(job(input, { backend }), {
      backends,
    });
    expect(result.kernel).toMatchObject({ shape: [15, 12], values: near(overlaps) });
    expect(result.kernel.shots).toBeUndefined();
    expect(shards).toBe(backend === 'slow' ? 7 : 1);
    expect(resultSchema.parse(result)).toEqual(result);
  });

  it('is cut into shards of states for many rows', async () => {
    const many = draw(1500);
    const labelled = { features: many.slice(0, 2), labels: [0, 1] };
    const wide = featureMap.replace('qubit[3]', 'qubit[13]');
    const document = job({ train: labelled, predict: many, featureMap: wide });
    const backends = [priced(statevector.name, { seconds: 1 })];
    const { result, shards } = await runJob<ClassifierResult>(document, { backends });
    const expected = [...labelled.features, ...many].flatMap(([a, b]) =>
      labelled.features.map(([c, d]) => (Math.cos((a - c) / 2) * Math.cos(b - d)) ** 2),
    );
    expect(shards).toBe(2);
    expect(result.kernel.values).toEqual(near(expected));
  });
});

describe('the sampled kernel', () => {
  it('has calibrated errors on a device, which takes shots unasked', async () => {
    const device = emulatedDevice({ noise: false, seed: 1 });
    const backends = [deviceBackend('line', device.description, (all) => device.run(all))];
    const { kernel } = await run(job(input, { backend: 'line' }), { backends });
    expect(kernel.shots).toBe(1024);
    const scores = overlaps.flatMap((exact, at) => {
      const isIndependent = at % 12 < Math.floor(at / 12) && exact > 0.02 && exact < 0.98;
      return isIndependent ? [(kernel.values[at] - exact) / kernel.stderrs![at]] : [];
    });
    // Chi-squared, within three of its standard deviations.
    const mean = scores.reduce((total, score) => total + score ** 2, 0) / scores.length;
    expect(scores.length).toBeGreaterThan(70);
    expect(Math.abs(mean - 1)).toBeLessThan(3 * Math.sqrt(2 / scores.length));
    expect(Math.min(...kernel.stderrs!)).toBeGreaterThan(0);
    expect(kernel.negativeEigenvalues![0]).toBeLessThan(-1e-3);
  });

  it('has the noise of both halves and of the readout', async () => {
    const noise = {
      gates: [{ on: ['ry'], channel: { type: 'depolarizing', p: 0.2 } }],
      readout: [{ flip0: 0.1, flip1: 0 }],
    };
    const one = { features: [[0.3], [1.4]], labels: ['a', 'b'] };
    const map = qasm(1, 'input float a; ry(a) q[0];');
    const { kernel } = await run(job({ train: one, featureMap: map, shots: 1e5 }, { noise }));
    [0, 1.1, 1.1, 0].forEach((angle, at) => {
      const expected = (0.9 * (1 + 0.8 ** 2 * Math.cos(angle))) / 2;
      expect(Math.abs(kernel.values[at] - expected)).toBeLessThan(4 * kernel.stderrs![at]);
    });
    expect((await run(job({ train: one, featureMap: map }, { noise }))).kernel.shots).toBe(1024);
  });

  it('loses its negative eigenvalues, in later rows too', () => {
    // The eigenvectors are (2, 1) for 5 and (1, -2) for -5.
    const { values, negativeEigenvalues } = positivePart(Float64Array.of(3, 4, 4, -3, 1, 3), 2);
    expect(negativeEigenvalues).toEqual(near([-5]));
    expect([...values]).toEqual(near([4, 2, 2, 1, 2, 1]));
  });
});

describe('a support-vector machine', () => {
  const points = [-1, 1, 4, 7];
  const kernel = Float64Array.from(points.flatMap((x) => points.map((y) => x * y)));
  const signs = [-1, -1, 1, 1];

  it('finds the widest margin', () => {
    const machine = trainMachine(kernel, signs, 10);
    const decisions = points.map((_, row) => decide(machine, kernel, row));
    expect(decisions).toEqual(
      near(
        points.map((x) => (x - 2.5) / 1.5),
        7,
      ),
    );
  });

  it('fails if it has not converged', () => {
    expect(() => trainMachine(kernel, signs, 10, 1)).toThrow('did not converge');
  });
});

it.each([
  [2, 1],
  [2, 8],
  [3, 12],
  [8, 3],
])('draws %d distinct words of length %d with no constant column', (classes, columns) => {
  for (let seed = 0; seed < 10; seed++) {
    const book = drawCodeBook(classes, columns, new RandomStream(seed));
    expect(new Set(book.map(String)).size).toBe(classes);
    const kinds = book[0].map((_, at) => new Set(book.map((word) => word[at])).size);
    expect(kinds).toEqual(new Array(columns).fill(2));
  }
});

describe('CSV', () => {
  const labels = ['01', '1', '=a, "b"'];
  const listed = { features: [[0.1], [0.5], [0.9]], labels };

  it.each<[string, object?]>([
    ['0.1,01\n0.5,1\n0.9,"=a, ""b"""\n'],
    ['\uFEFFx,kind\r\n0.1, 01\r\n\r\n.5,1\r9e-1,"=a, ""b"""'],
    ['kind;x\n01;0.1\n1;0.5\n"=a, ""b""";0.9', { labelColumn: 'kind' }],
    ['y\t0\n01\t0.1\n1\t0.5\n"=a, ""b"""\t0.9', { labelColumn: 0, header: true }],
  ])('reads %j like the lists, with the labels as text', async (text, csv) => {
    const result = await run(job({ train: text, test: text, csv, penalty: 100 }));
    expect(result).toEqual(await run(job({ train: listed, test: listed, penalty: 100 })));
    expect(result.test).toMatchObject({ predictions: labels, accuracy: 1 });
    expect([...resultTable('classifier', result)!.rows][1]).toEqual([
      'test',
      0,
      '01',
      '01',
      '',
      '',
    ]);
  });

  it('warns of a header of numbers', () => {
    const { warnings } = open(job({ train: '0,label\n1,a\n2,b' }));
    expect(warnings).toEqual([expect.stringContaining('If it is a header')]);
  });
});

const two = { features: [[1], [2]], labels: ['a', 'b'] };

it.each<[object, string, string, number?]>([
  [{ train: { ...two, features: [[1], ['2']] } }, 'train.features[1][0]', 'number'],
  [{ train: { ...two, features: [[1], [2, 3]] } }, 'train.features[1]', 'Expected 1 features'],
  [{ train: { ...two, labels: ['a', 'a'] } }, 'train.labels[0]', 'at least two classes'],
  [{ train: { ...two, labels: ['1', 1] } }, 'train.labels[1]', 'all texts or all numbers'],
  [{ train: { ...two, labels: ['a'] } }, 'train.labels', 'each of the 2 rows'],
  [{ test: { ...two, labels: ['a', 'c'] } }, 'test.labels[1]', 'No training row'],
  [{ predict: [[1], [1, 2]] }, 'predict[1]', 'Expected 1 features'],
  [{ predict: '1\n0x10' }, 'predict', 'not "0x10"', 2],
  [{ train: 'x,y\n1,a\n\n,b' }, 'train', 'Cell 1 must be a finite number', 4],
  [{ train: 'NaN,a\n1,a\n2,b' }, 'train', 'not "NaN"', 1],
  [{ train: '1,a\n2,3,b' }, 'train', 'Expected 2 cells', 2],
  [{ train: ',x,y\n0,1,a\n1,2,b', csv: { header: true } }, 'train', 'no name', 1],
  [{ train: '1,a\n2,"b' }, 'train', 'not valid CSV'],
  [{ train: 'u,v,y\n1,2,a\n2,1,b', predict: 'v,u\n1,2' }, 'predict', 'The header has "v"', 2],
  [{ csv: { header: true } }, 'csv.header', 'no effect'],
  [{ codeSize: 0.4 }, 'codeSize', 'length 1 or more'],
  [{ featureMap }, 'featureMap', 'the circuit has 2'],
  [
    { featureMap: { library: 'zz-feature-map', width: 1, measured: true } },
    'featureMap',
    'measure',
  ],
  [{ featureMap: qasm(40, 'input float a; ry(a) q;') }, 'featureMap', 'cannot run'],
])('refuses %j', (change, path, message, line) => {
  expect(refusalOf(job({ train: two, ...change }))).toEqual({
    path: `input.${path}`,
    message: expect.stringContaining(message),
    line,
  });
});
