import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { readChannel } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { open, qasm, refusalOf, runJob } from '../testing/run-job.ts';
import { lindbladTermsOf } from './lindblad-channel.ts';

const all = { backends: BUILT_IN_BACKENDS };
const estimate = (body: string, layers: object[], observables = ['IIZ', 'IZI', 'ZII']) => ({
  program: 'estimator',
  input: { pubs: [{ circuit: qasm(3, body), observables }] },
  noise: { layers },
});
const evsOf = async (job: object) => (await runJob(job, all)).result.pubs[0].evs;
const decayed = (rates: number[]) => rates.map((rate) => expect.closeTo(Math.exp(-2 * rate), 12));

describe('a model for layers', () => {
  it.each(['stabilizer', 'density-matrix'])('shrinks what anticommutes, on %s', async (backend) => {
    const terms = [
      ['XZ', [2, 0], 0.01],
      ['XY', [0, 2], 0.02],
      ['ZIX', [0, 1, 2], 0.04],
      ['Y', [1], 0.08],
      ['Z', [0], 0],
    ];
    const job = estimate('h q[1];', [{ terms }], ['IIZ', 'IXI', 'ZII', 'ZIZ']);
    expect(await evsOf({ ...job, backend })).toEqual(decayed([0.02, 0.08, 0.07, 0.05]));
  });

  it('counts the stretches between full barriers that hold an operation', async () => {
    const body = `barrier q; z q[0]; barrier q[0], q[1]; z q[0]; barrier q; barrier q;
      swap q[0], q[1]; barrier q; swap q[1], q[2];`;
    const models = [
      { layers: [0], terms: [['X', [0], 0.01]] },
      { layers: [1], terms: [['X', [2], 0.02]] },
      { terms: [['X', [0], 0.1]] },
    ];
    expect(await evsOf(estimate(body, models))).toEqual(decayed([0.2, 0.02, 0.11]));
  });

  it.each(['', 'barrier q;'])(
    'acts once, before final measurements after "%s"',
    async (barrier) => {
      const circuit = qasm(1, `bit[1] c; z q; ${barrier} c = measure q;`);
      const noise = { layers: [{ terms: [['X', [0], Math.LN2 / 2]] }] };
      const job = { program: 'sampler', input: { pubs: [{ circuit }], shots: 4000 }, noise };
      const [counts] = (await runJob(job, all)).result.pubs[0].counts;
      expect(Math.abs(counts['1'] - 1000)).toBeLessThan(4 * Math.sqrt(750));
    },
  );

  it.each([
    [['X', [3], 0.1], 'qubits are 0 to 2'],
    [['XX', [0], 0.1], 'one qubit for each letter'],
    [['XX', [1, 1], 0.1], 'each of its qubits once'],
    [['A', [0], 0.1], 'only I, X, Y and Z'],
    [['I', [0], 0.1], 'identity'],
    [['X', [0], -0.1], '0'],
  ])('refuses the term %j', (term, message) => {
    expect(refusalOf(estimate('x q;', [{ terms: [term] }]), all)).toMatchObject({
      path: expect.stringContaining('noise.layers[0].terms[0]'),
      message: expect.stringContaining(message),
    });
  });

  it('warns of layers that no circuit has', () => {
    const terms = [['X', [0], 0.1]];
    const models = [{ layers: [1], terms }, { layers: [0, 4], terms }, { terms }];
    expect(open(estimate('x q;', models), all).warnings).toEqual([
      expect.stringContaining('noise.layers[0] matches no layer'),
      expect.stringContaining('noise.layers[1]: there is no layer 4'),
    ]);
  });
});

describe('the rates of a channel', () => {
  const termsOf = (source: object, width = 1) => lindbladTermsOf(readChannel(source, [])(width));

  it('are those that it was made from', () => {
    expect(termsOf({ type: 'pauli-lindblad', rates: { IX: 0.01, ZY: 0.3 } })).toEqual([
      { x: 1, z: 0, rate: expect.closeTo(0.01, 14) },
      { x: 1, z: 3, rate: expect.closeTo(0.3, 14) },
    ]);
  });

  it('are equal for depolarizing noise, where 8 of 15 anticommute with any Pauli', () => {
    const rates = termsOf({ type: 'depolarizing', p: 0.1 }, 2)!.map(({ rate }) => rate);
    expect(rates).toEqual(new Array(15).fill(expect.closeTo(-Math.log(0.9) / 16, 14)));
  });

  it.each([
    { type: 'amplitude-damping', gamma: 0.1 },
    { type: 'pauli', probabilities: { X: 0.1, Z: 0.1 } },
    { type: 'pauli', probabilities: { X: 0.6 } },
    { type: 'depolarizing', p: 1 },
  ])('do not exist for %j', (source) => expect(termsOf(source)).toBeUndefined());
});
