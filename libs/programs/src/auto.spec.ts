import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { open, qasm, refusalOf, runJob } from './testing/run-job.ts';

const all = { backends: BUILT_IN_BACKENDS };

function layers(width: number, depth: number, angle: string): string {
  const chain = (first: number) => `for int i in [${first}:2:${width - 2}] { cx q[i], q[i + 1]; }`;
  return `for int l in [1:${depth}] { rx(${angle}) q; ${chain(0)} ry(${angle}) q; ${chain(1)} }`;
}

const sampled = (width: number, body: string, parameters?: object) => ({
  circuit: qasm(width, `bit[${width}] c; ${body} c = measure q;`),
  parameters,
});
const sampler = (pubs: object[], rest: object = {}) => ({
  program: 'sampler',
  input: { pubs },
  ...rest,
});
const chosen = (job: object) => open(job, all).backendChoices.map(({ backend }) => backend);

describe('auto', () => {
  it('gives each PUB the simulator that suits it', () => {
    const pubs = [
      sampled(500, layers(500, 30, 'pi / 2')),
      sampled(100, layers(100, 2, '0.3')),
      sampled(16, layers(16, 30, '0.3')),
    ];
    expect(chosen(sampler(pubs))).toEqual(['stabilizer', 'mps', 'statevector']);
  });

  it('takes a sweep for Clifford only if all its points are', () => {
    const sweep = (t: number[]) =>
      sampler([sampled(100, `input float t; ${layers(100, 30, 't')}`, { t })]);
    expect(chosen(sweep([0, Math.PI / 2, -Math.PI]))).toEqual(['stabilizer']);
    expect(refusalOf(sweep([0, Math.PI / 2, 1.5707]), all)).toBeDefined();
  });

  it('takes the density matrix for exact noisy values', () => {
    const noise = { gates: [{ on: ['cx'], channel: { type: 'amplitude-damping', gamma: 0.1 } }] };
    const pubs = [{ circuit: qasm(4, layers(4, 3, '0.3')), observables: 'ZIIX' }];
    expect(chosen({ program: 'estimator', input: { pubs }, noise })).toEqual(['density-matrix']);
  });

  it('averages over many resets of entangled qubits on the density matrix', async () => {
    // Each round leaves q[1] with cos(0.3) of its coherence. A state vector would have 2^20 branches.
    const rounds = 'for int i in [1:20] { cry(0.6) q[1], q[0]; reset q[0]; }';
    const body = `h q[1]; ${rounds} for int i in [1:10] { cx q[i], q[i + 1]; }`;
    const pubs = [{ circuit: qasm(12, body), observables: `${'X'.repeat(11)}I` }];
    const { result } = await runJob({ program: 'estimator', input: { pubs } }, all);
    expect(result.pubs[0].evs[0]).toBeCloseTo(Math.cos(0.3) ** 20, 12);
  });

  it('keeps to the state vector where resets meet uncomputed ancillas', () => {
    const toffoli = 'ccx q[1], q[2], q[0];';
    const rounds = `for int i in [1:20] { ${toffoli} ch q[0], q[3]; ${toffoli} reset q[0]; }`;
    const body = `${layers(12, 9, '0.3')} reset q[0]; ${rounds}`;
    expect(chosen(sampler([sampled(12, body)]))).toEqual(['statevector']);
  });

  it('never truncates unasked, and says what to ask for', () => {
    const deep = [sampled(60, layers(60, 40, '0.3'))];
    expect(refusalOf(sampler(deep), all)!.message).toMatch(
      /EiB of memory.*set "backend" to "mps" and choose "maxBondDimension"/,
    );
    expect(chosen(sampler(deep, { backendOptions: { maxBondDimension: 8 } }))).toEqual(['mps']);
  });

  it('prefers a backend that has the options given', () => {
    const job = sampler([sampled(20, layers(20, 9, 'pi / 2'))]);
    expect(chosen(job)).toEqual(['stabilizer']);
    expect(chosen({ ...job, backendOptions: { precision: 'single' } })).toEqual(['statevector']);
  });
});

describe('a truncated result', () => {
  // At bond 1, cos(t/2)|00> + sin(t/2)|11> loses its second term.
  const body = 'input float t; ry(t) q[0]; cx q[0], q[1];';
  const settings = { backend: 'mps', backendOptions: { maxBondDimension: 1 } };
  const weights = [0.4, 1].map((t) => expect.closeTo(Math.sin(t / 2) ** 2, 12));

  it('from the sampler has the weight that each point lost', async () => {
    const { result } = await runJob(sampler([sampled(2, body, { t: [0.4, 1] })], settings), all);
    expect(result.pubs[0]).toMatchObject({ discardedWeight: weights, largestBond: [1, 1] });
  });

  it.each([0, 0.1])(
    'from the estimator has it for each element, at precision %d',
    async (precision) => {
      const pubs = [
        { circuit: qasm(2, body), observables: [['ZZ'], ['XX']], parameters: [0.4, 1] },
      ];
      const { result } = await runJob(
        { program: 'estimator', input: { pubs, precision }, ...settings },
        all,
      );
      expect(result.pubs[0].discardedWeight).toEqual([...weights, ...weights]);
    },
  );
});
