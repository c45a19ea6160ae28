import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { resultTable } from './index.ts';
import { open, qasm, readArray, refusalOf, runJob } from './testing/run-job.ts';

const all = { backends: BUILT_IN_BACKENDS };
const named = { backend: 'pauli-propagation' };

function chain(width: number, depth: number): string {
  const bonds = (first: number) =>
    `for int i in [${first}:2:${width - 2}] { rzz(0.7) q[i], q[i + 1]; }`;
  return qasm(width, `for int l in [1:${depth}] { rx(0.9) q; ${bonds(0)} ry(0.4) q; ${bonds(1)} }`);
}

const z = (qubit: number) => ({ terms: [['Z', [qubit], 1]] });
const estimator = (pub: object, rest: object = {}) => ({
  program: 'estimator',
  input: { pubs: [pub] },
  ...rest,
});
const chosen = (job: object) => open(job, all).backendChoices.map(({ backend }) => backend);
const damping = { gates: [{ on: ['rzz'], channel: { type: 'amplitude-damping', gamma: 0.1 } }] };
const deep = { circuit: chain(60, 20), observables: z(30) };

describe('the estimator on pauli-propagation', () => {
  it('agrees with the density matrix under noise and readout error', async () => {
    const noise = { ...damping, readout: [{ flip0: 0.02, flip1: 0.07 }] };
    const pub = { circuit: chain(4, 2), observables: ['ZIXY', { IIZZ: 0.5, XIII: -2 }] };
    const dense = await runJob(estimator(pub, { noise, backend: 'density-matrix' }), all);
    const { result } = await runJob(estimator(pub, { noise, ...named }), all);
    expect(result.pubs[0]).toMatchObject({
      evs: dense.result.pubs[0].evs.map((value) => expect.closeTo(value, 12)),
      stds: [0, 0],
      discardedNorm: [0, 0],
    });
  });

  it('reports what each element lost, in every format', async () => {
    // The last gate splits sin(t) of each coefficient off Z, and leaves X alone.
    const pub = {
      circuit: qasm(2, 'input float t; cx q[0], q[1]; rx(t) q;'),
      observables: [[{ IZ: 1, ZI: 0.5 }], ['IX']],
      parameters: [0.01, 0.02, 1],
    };
    const job = estimator(pub, { backendOptions: { minCoefficient: 0.1 } });
    const { result, npz } = await runJob(job, all);
    const lost = (factor: number) =>
      [Math.sin(0.01), Math.sin(0.02), 0, 0, 0, 0].map((sin) => expect.closeTo(factor * sin, 14));
    expect(result.pubs[0]).toMatchObject({
      discardedNorm: lost(1.5),
      discardedTwoNorm: lost(Math.hypot(1, 0.5)),
      peakTerms: [2, 2, 4, 1, 1, 1],
    });
    const names = ['discardedNorm', 'discardedTwoNorm', 'peakTerms'];
    const table = resultTable('estimator', result)!;
    expect(table.columns.slice(4)).toEqual(names);
    expect([...table.rows][2].slice(4)).toEqual([0, 0, 4]);
    for (const name of names) expect(readArray(npz, `pub0-${name}`).shape).toEqual([2, 3]);
  });

  it('shards a sweep, and claims half of a small worker or what the job asks for', () => {
    const circuit = deep.circuit.replace('rx(0.9)', 'rx(t)').replace('for ', 'input float t; for ');
    const pub = { ...deep, circuit, parameters: [0.1, 0.2, 0.3] };
    const mebibytes = (memoryBytes: number, backendOptions = {}) =>
      open(estimator(pub, { ...named, backendOptions }), { ...all, memoryBytes })
        .plan()
        .map((shard) => Math.floor(shard.memoryBytes / 2 ** 20));
    expect(mebibytes(2 ** 30)).toEqual([512, 512, 512]);
    expect(mebibytes(2 ** 36)).toEqual([4096, 4096, 4096]);
    expect(mebibytes(2 ** 36, { maxMemoryBytes: 2 ** 35 })).toEqual([32768, 32768, 32768]);
    const tooMuch = estimator(pub, { ...named, backendOptions: { maxMemoryBytes: 2 ** 31 } });
    expect(refusalOf(tooMuch, all)!.message).toMatch(/2 GiB of memory.*largest worker has 1 GiB/);
  });

  it("fails with advice at the limit that the worker's size sets", async () => {
    await expect(
      runJob(estimator(deep, named), { ...all, memoryBytes: 2 ** 22 }),
    ).rejects.toMatchObject({
      code: 'too-many-terms',
      message: expect.stringMatching(/fit in 2 MiB.*"minCoefficient"/),
    });
  });

  it('refuses shots and classical control at submission', () => {
    const measured = qasm(1, 'bit c; h q; c = measure q[0];');
    const sampler = { program: 'sampler', input: { pubs: [{ circuit: measured }] }, ...named };
    expect(refusalOf(sampler, all)!.message).toMatch(/takes no shots/);
    const precise = estimator({ ...deep, precision: 0.1 }, named);
    expect(refusalOf(precise, all)!.message).toMatch(/takes no shots.*"precision" of 0/);
    const controlled = { circuit: `${measured} if (c) x q;`, observables: 'Z' };
    expect(refusalOf(estimator(controlled, named), all)!.message).toMatch(/classical control/);
  });
});

describe('auto', () => {
  it('takes pauli-propagation where it alone is provably exact, and not for small work', () => {
    const circuit = qasm(60, 'ry(0.3) q; for int i in [1:59] { rzz(pi / 2) q[0], q[i]; } t q[0];');
    const wide = { circuit, observables: Array.from({ length: 60 }, (_, i) => z(i)) };
    const noise = { gates: [{ on: ['rzz'], channel: { type: 'depolarizing', p: 0.01 } }] };
    expect(chosen(estimator(wide, { noise }))).toEqual(['pauli-propagation']);
    const small = { circuit: chain(6, 1), observables: z(3) };
    expect(chosen(estimator(small, { noise: damping }))).toEqual(['density-matrix']);
  });

  it.each([0, undefined])('names it as a way out, at precision %s', (precision) => {
    expect(refusalOf(estimator({ ...deep, precision }), all)!.message).toMatch(
      /"pauli-propagation".*choose "minCoefficient"/,
    );
  });

  it.each([{ minCoefficient: 0.01 }, { maxWeight: 3 }, { maxTerms: 9 }])(
    'takes it when given %o',
    (backendOptions) => {
      expect(chosen(estimator(deep, { backendOptions }))).toEqual(['pauli-propagation']);
    },
  );
});
