import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { jobDocumentSchema, parseJobDocument } from './job-document.ts';
import { PROGRAMS, resultSchema, resultTable } from './registry.ts';
import { storedCircuitIds } from './stored-circuit-ids.ts';
import { priced } from './testing/backends.ts';
import { qasm, refusalOf, runJob } from './testing/run-job.ts';

const flip = qasm(1, 'bit[1] c; x q; c = measure q;');
const job = { program: 'sampler', input: { pubs: [{ circuit: flip }] } };

/** Numbers to 12 decimal places. */
const rounded = (value: unknown): unknown =>
  JSON.parse(JSON.stringify(value), (_, item) =>
    typeof item === 'number' ? Number(item.toFixed(12)) : item,
  );

/** An example may read the dataset of an earlier one. */
const datasets = new Map();

describe.each(PROGRAMS)('$name', ({ name, example }) => {
  it('gives the result of its example', async () => {
    const { input, noise } = example;
    const { result } = await runJob({ program: name, input, noise, seed: 1 }, { datasets });
    expect(rounded(resultSchema.parse(result))).toEqual(rounded(example.result));
  });

  it('has a value for every column of its table', () => {
    const { columns, rows } = resultTable(name, example.result)!;
    expect(new Set([...rows].map((row) => row.length))).toEqual(new Set([columns.length]));
  });
});

describe('the job document', () => {
  it('has defaults, and can be read again', () => {
    const document = parseJobDocument({ ...job, metadata: { note: 'a\0b' }, tags: ['😀'] });
    expect(document).toMatchObject({ backend: 'auto', priority: 0, input: { shots: 1024 } });
    expect(parseJobDocument(job).tags).toEqual([]);
    expect(parseJobDocument(JSON.parse(JSON.stringify(document)))).toEqual(document);
  });

  it.each(['input', 'output'] as const)('has named components for its %s', (io) => {
    const { $defs } = z.toJSONSchema(z.tuple([jobDocumentSchema, resultSchema]), { io });
    const names = Object.keys($defs!);
    expect(names).toEqual(expect.arrayContaining(['SamplerJob', 'EstimatorPub', 'SamplerResult']));
    expect(names.filter((name) => name.startsWith('_'))).toEqual([]);
  });

  const deep = Array.from({ length: 100_000 }).reduce((inner) => [inner], 0);
  it.each<[string, object, string]>([
    ['program', { program: 'samplr' }, 'Did you mean "sampler"?'],
    ['program', { program: undefined }, 'Expected "sampler", "estimator", '],
    ['input', { input: undefined }, 'This is required.'],
    ['sead', { sead: 1 }, 'Did you mean "seed"?'],
    ['seed', { seed: -1 }, 'at least 0'],
    ['seed', { seed: 2 ** 53 }, 'at most 9007199254740991'],
    ['noise.gate', { noise: { gate: [] } }, 'Did you mean "gates"?'],
    ['noise', { noise: null }, 'Expected an object'],
    ['priority', { priority: 101 }, 'at most 100'],
    ['maxSeconds', { maxSeconds: 0 }, 'above 0'],
    ['tags[0]', { tags: ['a\0'] }, 'NUL'],
    ['tags[1]', { tags: ['a', '\ud83d'] }, 'surrogate'],
    ['tags', { tags: new Array(33).fill('a') }, 'at most 32 items'],
    ['metadata', { metadata: [] }, 'Expected an object'],
    ['metadata', { metadata: { text: 'é'.repeat(40_000) } }, 'at most 65536 bytes'],
    ['metadata', { metadata: { deep } }, 'nested too deeply'],
    ['input.pubs', { input: { pubs: [] } }, 'at least 1 item'],
    ['input.pubs', { input: { pubs: new Array(10_001).fill({}) } }, 'at most 10000 items'],
  ])('refuses a bad %s', (path, change, message) => {
    const expected = { path, message: expect.stringContaining(message) };
    expect(refusalOf({ ...job, ...change })).toEqual(expected);
  });
});

describe('stored circuits', () => {
  const using = (...ids: string[]): object => ({
    program: 'sampler',
    input: { pubs: ids.map((id) => ({ circuit: { id } })) },
    metadata: { id: 'not a circuit' },
  });
  const circuits = new Map([['a', flip]]);

  it('are listed once each', () => {
    expect(storedCircuitIds(parseJobDocument(using('a', 'b', 'a', '\0')))).toEqual(['a', 'b']);
    const pubs = [{ circuit: flip, parameters: { id: 1 } }];
    expect(storedCircuitIds(parseJobDocument({ ...job, input: { pubs } }))).toEqual([]);
  });

  it('run like inline ones', async () => {
    expect((await runJob(using('a'), { circuits })).json).toBe((await runJob(job)).json);
  });

  it('count towards the size of a job at each use', () => {
    const doubling = [...Array(21).keys()].map((i) => `gate g${i + 1} a { g${i} a; g${i} a; }`);
    const body = `gate g0 a { x a; } ${doubling.join(' ')} bit[1] c; g21 q; c = measure q;`;
    const setting = { circuits: new Map([['a', qasm(1, body)]]), backends: [priced('any', {})] };
    expect(refusalOf(using(...'aaaaaaaaaa'), setting)).toEqual({
      path: 'input.pubs[9].circuit',
      message: expect.stringContaining('20000000 operations in all'),
    });
  });

  it('must exist', () => {
    expect(refusalOf(using('a', '\0'), { circuits })).toEqual({
      path: 'input.pubs[1].circuit.id',
      message: 'No stored circuit has the id "\\u0000".',
    });
  });
});
