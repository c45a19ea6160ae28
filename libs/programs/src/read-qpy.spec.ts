import { readFileSync } from 'node:fs';
import { deflateSync, inflateSync } from 'node:zlib';
import { countOperations, evaluateAngle, isStandard, unroll } from '@shotyard/circuit';
import { InputError, LIMITS } from '@shotyard/contracts';
import { describe, expect, it } from 'vitest';
import { readQpy, readQpyAngles } from './read-qpy.ts';
import { refusalOf, runJob } from './testing/run-job.ts';

/** Written by Qiskit, through test/reference/oracles/qpy_fixtures.py. */
const FILES = JSON.parse(
  readFileSync(new URL('testing/qpy-files.json', import.meta.url), 'utf8'),
) as Record<'flip' | 'table' | 'pair' | 'gates' | 'flow', string>;

const plain = (file: string): Buffer => inflateSync(Buffer.from(file, 'base64'));
const sampling = (circuit: object): object => ({
  program: 'sampler',
  input: { pubs: [{ circuit }], shots: 5 },
});

it.each([
  ['compressed', { qpy: FILES.flip }],
  ['plain', { qpy: plain(FILES.flip).toString('base64') }],
  ['one of two', { qpy: FILES.pair, index: 1 }],
])('runs a circuit that is %s', async (_, circuit) => {
  const { result } = await runJob<{ pubs: { counts: object[] }[] }>(sampling(circuit));
  expect(result.pubs[0].counts).toEqual([{ '10': 5 }]);
});

it("reads a table of expressions, with its parameters in Qiskit's order", () => {
  const { parameters, angles } = readQpyAngles(plain(FILES.table));
  expect(parameters).toEqual(['a', 'v[2]', 'v[10]']);
  expect(angles.map((angle) => evaluateAngle(angle, [5, 4, 1]))).toEqual([2 - 1 / 4, 5]);
  expect(readQpy(plain(FILES.table))[0]).toMatchObject({ name: 'table', metadata: { run: 7 } });
  expect(() => readQpyAngles(plain(FILES.flip))).toThrow('an rz gate for each');
});

it('keeps the order of operands that Qiskit 2.0 writes right to left', () => {
  // rz(a - (b + 1)), as Qiskit 2.0.3 dumps it in QPY 13.
  const file =
    'eNoL9Az29gzhZWJgZoAAxoJCBu40Bg4QkwEBmJD4YDo5syi5NLNE18jAFKamuraQESzNyFjIgA7YoBoZGbCDoCj3xJJUsL5UqNA1JLtBoOd/HrquYgxzCuIc5NzmnnXQ2nXwy2M1j8xJmWgKGDFNSUUXYCx4UXaYmT/FI2/CtryT75ycBTH0FBQgVKMrTkSWRHdPElDwPxKAKQQAGPI+7g==';
  const { angles } = readQpyAngles(Buffer.from(file, 'base64'));
  expect(evaluateAngle(angles[0], [10, 2])).toBe(7);
});

function changed(file: string, change: (bytes: Buffer) => unknown): { qpy: string } {
  const bytes = plain(file);
  change(bytes);
  return { qpy: bytes.toString('base64') };
}

it('gives the index of a loop a column only if the Qiskit that wrote the file did', () => {
  const parametersFrom = (minor: number): readonly string[] => {
    const { qpy } = changed(FILES.flow, (file) => (file[8] = minor));
    return readQpy(Buffer.from(qpy, 'base64'))[0].circuit.parameters;
  };
  expect(parametersFrom(4)).toEqual([]);
  expect(parametersFrom(3).join()).toMatch(/^_loop_i_\d+,_loop_i_\d+$/);
});

const bomb = deflateSync(Buffer.alloc(LIMITS.qpyBytes + 1), { level: 1 }).toString('base64');
const range = Buffer.from('r\0\0\0\0\0\0\0\x18\0\0\0\0\0\0\0\0');

it.each([
  ['no index', { qpy: FILES.pair }, /holds 2 circuits. Choose one/],
  ['an index too high', { qpy: FILES.pair, index: 2 }, /counted from 0/],
  ['text that is not base64', { qpy: 'OPENQASM 3;' }, /base64/],
  ['another file', { qpy: 'AAAA' }, /not a QPY file/],
  ['a file that inflates too far', { qpy: bomb }, /once it is inflated/],
  ['an old version', changed(FILES.flip, (file) => (file[6] = 12)), /QPY 12 is not supported/],
  ['a new version', changed(FILES.flip, (file) => (file[6] = 19)), /QPY 19 is not supported/],
  [
    'an unknown operation',
    changed(FILES.flip, (file) => file.write('Q', file.indexOf('XGate'))),
    /^At instruction 0 \("QGate"\): The operation "QGate" is not supported/,
  ],
  [
    'an endless loop',
    changed(FILES.flow, (file) => (file[file.indexOf(range) + range.length] = 1)),
    /ForLoopOp.*too large/,
  ],
])('refuses %s', (_, circuit, message) => {
  expect(refusalOf(sampling(circuit))?.message).toMatch(message);
});

describe.each(['pair', 'gates', 'flow'] as const)('the file %s, damaged', (name) => {
  const TRIALS = Number(process.env.FUZZ_TRIALS ?? 300);
  const EDGES = [0, 1, 2, 0x7f, 0x80, 0xff, ...Buffer.from('cefinpqtvxz')];
  let seed = 1;
  const below = (bound: number): number => (seed = (seed * 48271) % 0x7fffffff) % bound;

  function damage(file: Buffer): Buffer {
    const bytes = Buffer.from(file);
    const at = (): number => below(bytes.length);
    if (below(10) === 0) return bytes.subarray(0, at());
    for (let left = 1 + below(2); left > 0; left--) {
      const [kind, from] = [below(4), at()];
      if (kind === 0) bytes.copy(bytes, at(), from, from + below(40));
      else bytes[from] = kind === 1 ? below(256) : EDGES[below(EDGES.length)];
    }
    return bytes;
  }

  it('gives a circuit that can be expanded, or an InputError', () => {
    const files = readQpy(plain(FILES[name])).map((one) => plain(one.source().qpy));
    let refused = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      try {
        for (const { circuit } of readQpy(damage(files[trial % files.length]))) {
          expect(countOperations(circuit)).toBeLessThanOrEqual(LIMITS.operations);
          unroll(circuit, (gate) => isStandard(gate) || !gate.definition);
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(TRIALS / 10);
    expect(refused).toBeLessThan(TRIALS);
  });
});
