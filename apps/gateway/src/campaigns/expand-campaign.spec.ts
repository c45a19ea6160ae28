import { createHash } from 'node:crypto';
import { applyVariation, InputError, type InputProblem } from '@shotyard/contracts';
import type { NewPoint } from '@shotyard/store';
import { describe, expect, it } from 'vitest';
import { checkCampaign } from './check-campaign.ts';
import { expandCampaign } from './expand-campaign.ts';

const CIRCUIT = 'input.pubs[0].circuit';
const circuit = 'OPENQASM 3; include "stdgates.inc"; qubit[1] q; bit[1] c; h q[0]; c = measure q;';
const template = { program: 'sampler', input: { pubs: [{ circuit }] } };

const bodyOf = (campaign: object) => Buffer.from(JSON.stringify({ template, ...campaign }));
const rowsOf = <Row>(batches: readonly Uint8Array[]): Row[] =>
  batches.flatMap((batch) => JSON.parse(new TextDecoder().decode(batch)) as Row[]);

/** With each job's document as a worker puts it together. */
function expand(document: object) {
  const campaign = expandCampaign(bodyOf(document));
  const long = rowsOf<{ digest: string; value: string }>(campaign.values);
  const points = rowsOf<NewPoint>(campaign.points);
  const documents = points.map(({ coordinates, digests }) => {
    const own = long.filter(({ digest }) => digests.includes(digest));
    return applyVariation(JSON.parse(campaign.template), {
      coordinates: JSON.parse(coordinates) as Record<string, unknown>,
      values: Object.fromEntries(own.map(({ digest, value }) => [digest, value])),
    });
  });
  return { ...campaign, points, long, documents };
}

function problemOf(document: object, budgetMs = Infinity): InputProblem | undefined {
  const body = bodyOf(document);
  try {
    expandCampaign(body);
    checkCampaign({ body, named: { circuits: {}, datasets: {} }, memoryBytes: 2 ** 30, budgetMs });
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.problems[0];
    throw error;
  }
}

describe('expansion', () => {
  it('crosses each variation with the grid, whose last axis changes fastest', () => {
    const { documents, points } = expand({
      variations: [{ backend: 'mps', 'backendOptions.cutoff': 0.1 }, {}],
      grid: { seed: [5, 6], 'input.shots': [10, null] },
    });
    const expected = [{ backend: 'mps', backendOptions: { cutoff: 0.1 } }, {}].flatMap((rest) =>
      [5, 6].flatMap((seed) =>
        [{ shots: 10 }, {}].map((shots) => {
          return { ...template, ...rest, seed, input: { ...template.input, ...shots } };
        }),
      ),
    );
    expect(documents).toStrictEqual(expected);
    expect(points[3]).toMatchObject({ backend: 'mps', seed: 6 });
    expect(points[4]).toMatchObject({ backend: 'auto', seed: 5 });
  });

  it('takes any text as a key, and none as a digest', () => {
    const grid = { 'metadata["a.b[1]"].__proto__.θ': ['sha256:0'] };
    const [document] = expand({ grid }).documents;
    expect(JSON.stringify(document)).toContain('{"a.b[1]":{"__proto__":{"θ":"sha256:0"}}}');
  });

  it.each([1, 200])('keeps the order of keys in each value, with %i signs of text', (length) => {
    const text = 'x'.repeat(length);
    const orders = [
      { z: text, a: { y: 1, b: 2 } },
      { a: { b: 2, y: 1 }, z: text },
    ];
    const variations = orders.map((metadata, seed) => ({ metadata, seed }));
    const { documents } = expand({ variations });
    expect(JSON.stringify(documents)).toBe(
      JSON.stringify(variations.map((variation) => ({ ...template, ...variation }))),
    );
    const [one, other] = orders.map((metadata) => expand({ variations: [{ metadata }] }).points[0]);
    expect(one).toMatchObject({ key: other.key, seed: other.seed });
  });

  it('makes the key of a point from its sorted coordinates', () => {
    const [{ key }] = expand({ grid: { seed: [1], metadata: [{ z: 1, a: 2 }] } }).points;
    const hash = createHash('sha256').update('"metadata":{"a":2,"z":1},"seed":1');
    expect(key).toBe(hash.digest('hex').slice(0, 32));
  });

  it('gives no statement more than 2,000 jobs', () => {
    const seed = Array.from({ length: 4001 }, (_, i) => i);
    const { points } = expandCampaign(bodyOf({ grid: { seed } }));
    expect(points.map((batch) => rowsOf([batch]).length)).toEqual([2000, 2000, 1]);
  });

  it('stores a long value once', () => {
    const long = `${circuit} // ${'x'.repeat(10_000)}`;
    const campaign = expand({ grid: { [CIRCUIT]: [long], seed: [1, 2, 3] } });
    expect(campaign.long).toHaveLength(1);
    expect(JSON.stringify(campaign.points).length).toBeLessThan(2000);
    expect(campaign.documents[2]).toMatchObject({ input: { pubs: [{ circuit: long }] } });
  });

  it('gives each job the stored things that it names, and no others', () => {
    const { points } = expand({
      template: { program: 'analyze', input: { dataset: 'aa' } },
      variations: [{}, { 'input.dataset': 'bb' }],
    });
    expect(points.map((point) => point.datasetIds)).toEqual([['aa'], ['bb']]);
  });

  it('gives a point the same key and seed however it is written, and others their own', () => {
    const grid = { 'input.shots': [1, 2, 3], backend: ['mps', 'auto'] };
    const { points } = expand({ name: 'a', grid });
    const variations = [{ backend: 'auto', 'input["shots"]': 2 }];
    const [again] = expand({ name: 'a', variations }).points;
    expect(again).toMatchObject({ key: points[3].key, seed: points[3].seed });
    const all = [...points, ...expand({ name: 'b', grid }).points];
    expect(new Set(all.map(({ seed }) => seed)).size).toBe(12);
  });

  it('knows a campaign without a name by its template and points', () => {
    const identity = (seed: number[], rest = {}) => expand({ grid: { seed }, ...rest }).identity;
    expect(identity([2, 1])).toBe(identity([1, 2]));
    expect(identity([1, 3])).not.toBe(identity([1, 2]));
    expect(identity([1], { template: { ...template, backend: 'mps' } })).not.toBe(identity([1]));
  });
});

describe('a refusal', () => {
  const many = Array.from({ length: 317 }, (_, i) => i + 1);
  it.each([
    [{ grid: { sead: [1] } }, 'grid.sead', 'Did you mean "seed"'],
    [{ grid: { 'input..shots': [1] } }, 'grid["input..shots"]', 'Must be a path'],
    [{ grid: { 'input.pubs[1].shots': [1] } }, 'grid["input.pubs[1].shots"]', 'no item 1'],
    [{ grid: { 'input.shot': [1] } }, 'grid["input.shot"][0]', 'Did you mean "shots"'],
    [{ grid: { seed: [1, 2, 1] } }, 'grid.seed[2]', 'same as grid.seed[0]'],
    [{ grid: { seed: [1, -1] } }, 'grid.seed[1]', '0'],
    [{ grid: { backend: ['mps', 'mpz'] } }, 'grid.backend[1]', 'mpz'],
    [{ variations: [{}, { [CIRCUIT]: 'h q;' }] }, `variations[1]["${CIRCUIT}"]`, ''],
    [
      { variations: [{ input: {} }], grid: { 'input.shots': [1] } },
      'grid["input.shots"][0]',
      'also',
    ],
    [{ template: { ...template, sed: 1 }, grid: { seed: [1] } }, 'template.sed', 'grid.seed[0]'],
    [{ grid: { seed: many, 'input.shots': many } }, '', '100489 jobs'],
  ])('names the place: %#', (document, path, words) => {
    const problem = problemOf(document);
    expect(problem?.path).toBe(path);
    expect(problem?.message).toContain(words);
  });

  it.each([
    ['{"template": {}, "grid": {"input.shots": [1, 1e999]}}', 'grid["input.shots"][1]'],
    ['{"template": {"metadata": {"a": [0, -1e999]}}}', 'template.metadata.a[1]'],
  ])('meets a number that overflows: %s', (text, path) => {
    const problems = [{ path, message: 'Is too large a number.' }];
    expect(() => expandCampaign(Buffer.from(text))).toThrow(expect.objectContaining({ problems }));
  });

  it('is left to the job once the time is up', () => {
    expect(problemOf({ grid: { backend: ['mps', 'mpz'] } }, 0)).toBeUndefined();
  });
});
