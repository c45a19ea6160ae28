import { describe, expect, it } from 'vitest';
import { resultTable } from '../registry.ts';
import { priced, sampleOnly } from '../testing/backends.ts';
import { qasm, readArray, refusalOf, runJob } from '../testing/run-job.ts';
import type { SamplerResult } from './schema.ts';

const job = (pubs: object[], settings: object = {}): object => ({
  program: 'sampler',
  input: { pubs },
  ...settings,
});

/** Qubit 0 reads 1 if `a` is pi, and qubit 1 if `b` is. */
const flips = qasm(
  2,
  'input float b; input float a; bit[2] c; rx(a) q[0]; rx(b) q[1]; c = measure q;',
);
const tilted = qasm(2, 'bit[2] c; ry(0.9) q[0]; cry(2.1) q[0], q[1]; rx(0.5) q[1]; c = measure q;');
const PI = Math.PI;

/** Pearson's statistic against the distribution of `tilted`, which has 3 degrees of freedom. */
function chiSquared(counts: Record<string, number>, shots: number): number {
  const first = Math.sin(0.45) ** 2;
  const second = [(1 - Math.cos(0.5)) / 2, (1 - Math.cos(2.1) * Math.cos(0.5)) / 2];
  const chances = {
    '00': (1 - first) * (1 - second[0]),
    '01': first * (1 - second[1]),
    '10': (1 - first) * second[0],
    '11': first * second[1],
  };
  return Object.entries(chances).reduce(
    (sum, [key, chance]) => sum + (counts[key] - shots * chance) ** 2 / (shots * chance),
    0,
  );
}

describe('the sampler', () => {
  it('lays out registers that straddle bytes', async () => {
    const circuit = qasm(
      2,
      `bit[3] a; bit[10] b; bit[8] unused; bit[1] d; x q[0]; a[0] = measure q[0]; a[1] = measure q[1];
       b[1] = measure q[0]; b[5] = measure q[0]; b[9] = measure q[0]; d[0] = measure q[0];`,
    );
    const { result, npz } = await runJob<SamplerResult>(job([{ circuit, shots: 2 }]));
    expect(result.pubs[0].shape).toEqual([]);
    expect(result.pubs[0].counts).toEqual([{ '1 00000000 1000100010 001': 2 }]);
    expect(['a', 'b', 'unused', 'd'].map((name) => readArray(npz, `pub0_${name}`))).toEqual([
      { shape: [2, 1], bytes: [1, 1] },
      { shape: [2, 2], bytes: [0b10, 0b00100010, 0b10, 0b00100010] },
      { shape: [2, 1], bytes: [0, 0] },
      { shape: [2, 1], bytes: [1, 1] },
    ]);
  });

  it.each<[unknown, number[], string[]]>([
    [{ a: PI, b: 0 }, [], ['01']],
    [{ a: [0, PI], b: PI }, [2], ['10', '11']],
    [{ a: [[0], [PI]], b: [0, PI, 0] }, [2, 3], ['00', '10', '00', '01', '11', '01']],
    [[PI, 0], [], ['01']],
    [
      [[[PI, 0]], [[0, PI]]],
      [2, 1],
      ['01', '10'],
    ],
  ])('sweeps %j', async (parameters, shape, keys) => {
    const { result, npz } = await runJob<SamplerResult>(
      job([{ circuit: flips, parameters, shots: 1 }]),
    );
    expect(result.pubs[0]).toMatchObject({ shape, counts: keys.map((key) => ({ [key]: 1 })) });
    const bytes = keys.map((key) => parseInt(key, 2));
    expect(readArray(npz, 'pub0_c')).toEqual({ shape: [...shape, 1, 1], bytes });
  });

  it('sorts counts by bitstring, in the JSON and in the table', async () => {
    const { json, result } = await runJob(job([{ circuit: tilted }]));
    expect(json).toMatch(/\{"00":\d+,"01":\d+,"10":\d+,"11":\d+\}/);
    const keys = [...resultTable('sampler', result)!.rows].map((row) => row[2]);
    expect(keys).toEqual(['00', '01', '10', '11']);
  });

  it.each([
    ['a simulator', priced('plain', {}), 1],
    ['a slow simulator', priced('slow', { seconds: 100 }), 1],
    ['one whose time goes into shots', priced('split', { seconds: 3.2, splitShots: true }), 7],
    ['a device with few gates and shots', sampleOnly({ maxShots: 300 }), 1],
  ])('draws the right distribution on %s', async (_, backend, shards) => {
    const shots = 20_011;
    const document = job([{ circuit: tilted, shots }], { backend: backend.name });
    const run = await runJob<SamplerResult>(document, { backends: [backend] });
    const [counts] = run.result.pubs[0].counts;
    expect(run.shards).toBe(shards);
    // Exceeded with probability 0.001.
    expect(chiSquared(counts, shots)).toBeLessThan(16.27);
    const { bytes } = readArray(run.npz, 'pub0_c');
    expect(bytes).toHaveLength(shots);
    expect(bytes.filter((byte) => byte === 2)).toHaveLength(counts['10']);
  });

  it('keeps rows in order across shards, with the shots of each PUB', async () => {
    const parameters = { a: [0, PI, PI, 0, 0], b: [0, 0, PI, PI, 0] };
    const pubs = [
      { circuit: flips, parameters },
      { circuit: flips, parameters: [PI, 0], shots: 3 },
    ];
    const { result, shards } = await runJob<SamplerResult>(
      { program: 'sampler', input: { pubs, shots: 7 } },
      { backends: [priced('slow', { seconds: 0.2 })] },
    );
    expect(shards).toBe(4);
    expect(result.pubs.map(({ counts }) => counts)).toEqual([
      ['00', '01', '11', '10', '00'].map((key) => ({ [key]: 7 })),
      [{ '01': 3 }],
    ]);
  });

  it.each([1e-4, 1])(
    'gives each row, PUB and seed its own shots, at %d s a row',
    async (seconds) => {
      const pub = { circuit: tilted, parameters: [[], []], shots: 200 };
      const shotsOf = async (seed: number): Promise<string[]> => {
        const { npz } = await runJob(job([pub, pub], { seed }), {
          backends: [priced('b', { seconds })],
        });
        const text = ['pub0_c', 'pub1_c']
          .map((name) => readArray(npz, name).bytes.join(''))
          .join('');
        return text.match(/.{200}/g)!;
      };
      expect(new Set([...(await shotsOf(1)), ...(await shotsOf(2))]).size).toBe(8);
      expect(await shotsOf(1)).toEqual(await shotsOf(1));
    },
  );

  const column = new Array(1001).fill([0]);
  it.each<[string, object, string]>([
    ['.circuit', { circuit: qasm(1, 'bit c; h q;'), parameters: undefined }, 'no measurement'],
    ['.shots', { shots: 0 }, 'at least 1'],
    ['.shots', { shots: 1e8 + 1 }, 'at most 100000000'],
    ['.parameters', { parameters: undefined }, 'No value is given for the parameters "a", "b".'],
    ['.parameters', { parameters: { a: 1 } }, 'No value is given for the parameter "b".'],
    ['.parameters.aa', { parameters: { aa: 1, b: 1 } }, 'Did you mean "a"?'],
    [
      '.parameters.b',
      { parameters: { a: [1, 2], b: [1, 2, 3] } },
      '[3] does not broadcast with [2]',
    ],
    ['.parameters.a[1]', { parameters: { a: [[1], [2, 3]], b: 1 } }, 'Expected a list of 1'],
    [
      '.parameters[1][0]',
      {
        parameters: [
          [1, 2],
          [[3], 4],
        ],
      },
      'Expected a single value',
    ],
    ['.parameters', { parameters: [1, 2, 3] }, 'The last axis must have length 2'],
    ['.parameters', { parameters: { a: [], b: 1 } }, 'the shape [0] has 0'],
    ['.parameters', { parameters: { a: column, b: column.flat() } }, '[1001, 1001] has 1002001'],
    ['', { parameters: { a: column, b: 0 }, shots: 1e8 }, 'the limit is 1 GiB'],
  ])('refuses a fault at pubs[0]%s', (path, change, message) => {
    expect(refusalOf(job([{ circuit: flips, parameters: [0, 0], ...change }]))).toEqual({
      path: `input.pubs[0]${path}`,
      message: expect.stringContaining(message),
    });
  });

  it('gives the line of a fault in a circuit', () => {
    const refusal = refusalOf(job([{ circuit: tilted }, { circuit: qasm(1, '\nhh q;') }]));
    expect(refusal).toMatchObject({ path: 'input.pubs[1].circuit', line: 2, column: 1 });
  });
});

it('reports measured variables of other types where a program has no bits', async () => {
  const body = 'int known = 3; uint[3] n = 4; x q; n[0] = measure q[0];';
  const job = { program: 'sampler', input: { pubs: [{ circuit: qasm(1, body) }], shots: 5 } };
  expect((await runJob(job)).result.pubs[0]).toMatchObject({
    registers: [{ name: 'n', size: 3 }],
    counts: [{ '101': 5 }],
  });
});
