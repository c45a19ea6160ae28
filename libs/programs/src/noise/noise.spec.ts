import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { sampleOnly } from '../testing/backends.ts';
import { open, qasm, refusalOf, runJob } from '../testing/run-job.ts';

const all = { backends: BUILT_IN_BACKENDS };
const flip = (p: number) => ({ type: 'pauli', probabilities: { X: p } });
const estimate = (circuit: string, observables: unknown, noise: object, rest: object = {}) => ({
  program: 'estimator',
  input: { pubs: [{ circuit, observables }] },
  noise,
  ...rest,
});
const evsOf = async (job: object) => (await runJob(job, all)).result.pubs[0].evs;
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 12));

describe('a rule for gates', () => {
  // Each X error of chance 0.1 multiplies Z by 0.8, so a value counts the errors that a qubit met.
  const errorsMet = async (body: string, rule: object) => {
    const noise = { gates: [{ channel: flip(0.1), ...rule }] };
    const evs = await evsOf(estimate(qasm(3, body), ['IIZ', 'IZI', 'ZII'], noise));
    return evs.map((ev) => Math.abs(Math.round(Math.log(Math.abs(ev)) / Math.log(0.8))));
  };

  it.each<[string, string, object, number[]]>([
    ['each qubit of a gate', 'cz q[0], q[2]; z q[1];', { on: ['cz'] }, [1, 0, 1]],
    ['no gate in a standard definition', 'swap q[0], q[1];', { on: ['cx', 'z'] }, [0, 0, 0]],
    ['other spellings', 'phase(1) q[0]; p(1) q[1];', { on: ['phase'] }, [1, 1, 0]],
    ['qubits in order', 'cz q[0], q[1]; cz q[1], q[0];', { on: ['cz'], qubits: [1, 0] }, [1, 1, 0]],
    ['a region', 'z q;', { on: ['z'], qubits: [2, 0] }, [1, 0, 1]],
    ["gates in a circuit's own", 'gate g a { z a; z a; } g q[1];', { on: ['z'] }, [0, 2, 0]],
    ['an own gate whole', 'gate g a { z a; z a; } g q[1];', { on: ['z', 'g'] }, [0, 1, 0]],
    [
      'gates in an inverse',
      'gate g a { z a; rz(1) a; } inv @ g q[1];',
      { on: ['z', 'rz'] },
      [0, 2, 0],
    ],
    [
      'the inverse of an own gate whole',
      'gate g a { z a; z a; } inv @ g q[1];',
      { on: ['z', 'g'] },
      [0, 1, 0],
    ],
    ['an inverse by its own name', 'inv @ s q[0]; inv @ p(1) q[1];', { on: ['s', 'p'] }, [0, 1, 0]],
    [
      'gates in a whole power',
      'gate g a { z a; } pow(-5) @ g q[0]; pow(3) @ z q[1]; pow(3) @ rz(1) q[2];',
      { on: ['z', 'rz'] },
      [5, 3, 1],
    ],
    [
      'a controlled gate by its name',
      'gate g a { z a; } ctrl @ g q[0], q[1];',
      { on: ['c_g'] },
      [1, 1, 0],
    ],
    ['each turn of a loop', 'for int i in [1:3] { id q[2]; }', { on: ['id'] }, [0, 0, 3]],
    ['resets and delays', 'reset q[0]; delay[1us] q;', { on: ['reset', 'delay'] }, [2, 1, 1]],
    [
      'a branch if taken',
      'bit c; c = measure q[0]; if (c) z q[1]; else z q[2];',
      { on: ['z'] },
      [0, 0, 1],
    ],
  ])('matches %s', async (_, body, rule, expected) => {
    expect(await errorsMet(body, rule)).toEqual(expected);
  });

  it('has the first qubit of a gate rightmost in a label', async () => {
    const gates = [{ on: ['cz'], channel: { type: 'pauli', probabilities: { IX: 0.25 } } }];
    const job = estimate(qasm(2, 'cz q[1], q[0];'), ['IZ', 'ZI'], { gates });
    expect(await evsOf(job)).toEqual(near([1, 0.5]));
  });

  it('acts after the gate, and in the order of the rules', async () => {
    const damping = { type: 'amplitude-damping', gamma: 0.3 };
    const gates = [damping, flip(0.1)].map((channel) => ({ on: ['x'], channel }));
    expect(await evsOf(estimate(qasm(1, 'x q;'), 'Z', { gates }))).toEqual(near([-0.4 * 0.8]));
  });

  it.each<[object, RegExp]>([
    [{ gates: [{ on: ['czz'], channel: flip(0.1) }] }, /gates\[0\] matches no gate.*"cz"/],
    [{ gates: [{ on: ['cz'], qubits: [0, 2], channel: flip(0.1) }] }, /no gate on those qubits/],
    [{ gates: [{ on: ['cz', 'hh'], channel: flip(0.1) }] }, /no gate is named "hh"/],
    [{ gates: [{ on: ['cz'], qubits: [0, 1], channel: flip(0.1) }] }, /\[1, 0\].*another order/],
    [{ readout: [{ qubits: [7], flip0: 0.1, flip1: 0 }] }, /readout\[0\] matches no measurement/],
  ])('warns where noise acts nowhere, case %#', (noise, warning) => {
    const job = estimate(qasm(2, 'cz q[0], q[1]; cz q[1], q[0];'), 'ZZ', noise);
    expect(open(job, all).warnings).toEqual([expect.stringMatching(warning)]);
  });

  it('warns of gates that a modifier hides from it', () => {
    const body =
      'gate g a { z a; } g q[0]; ctrl @ g q[0], q[1]; pow(0.5) @ z q[1]; ctrl @ z q[0], q[1];';
    const job = estimate(qasm(2, body), 'ZZ', { gates: [{ on: ['z'], channel: flip(0.1) }] });
    expect(open(job, all).warnings).toEqual([
      expect.stringMatching(/no noise.*: "c_g", "z_pow"\.$/),
    ]);
  });

  it('is refused if its channel has another size than the gate', () => {
    const gates = [{ on: ['x'], channel: { type: 'pauli', probabilities: { XX: 0.1 } } }];
    expect(refusalOf(estimate(qasm(1, 'x q;'), 'Z', { gates }), all)).toEqual({
      path: 'noise.gates[0].channel',
      message: 'The channel acts on 2 qubits, but "x" on 1.',
    });
  });
});

describe('readout error', () => {
  const readout = [
    { qubits: [0], flip0: 0.1, flip1: 0.3 },
    { qubits: [1], flip0: 0.02, flip1: 1 },
  ];

  it.each(BUILT_IN_BACKENDS.filter((one) => !one.abilities.noShots).map(({ name }) => name))(
    'misreads bits on %s, not qubits',
    async (backend) => {
      // Qubit 0 stays 1 and is read twice. Qubit 2 copies its first reading, and qubit 1 always reads 0.
      const body =
        'bit[4] c; x q[0]; x q[1]; c[0] = measure q[0]; if (c[0]) x q[2]; c[1:3] = measure q;';
      const input = { pubs: [{ circuit: qasm(3, body) }], shots: 20_000 };
      const { result } = await runJob(
        { program: 'sampler', backend, input, noise: { readout } },
        all,
      );
      const chances = { '0000': 0.09, '0010': 0.21, '1001': 0.21, '1011': 0.49 };
      const [counts] = result.pubs[0].counts;
      expect(Object.keys(counts).sort()).toEqual(Object.keys(chances).sort());
      for (const [key, p] of Object.entries(chances)) {
        expect(Math.abs(counts[key] - 20_000 * p)).toBeLessThan(
          4 * Math.sqrt(20_000 * p * (1 - p)),
        );
      }
    },
  );

  it('is in an exact estimate as it is in one from shots', async () => {
    const circuit = qasm(2, 'ry(1) q[0]; ry(0.4) q[1];');
    const job = estimate(circuit, ['IX', 'ZX'], { readout });
    const x0 = 0.6 * Math.sin(1) + 0.2;
    const expected = [x0, x0 * (-0.02 * Math.cos(0.4) + 0.98)];
    expect(await evsOf(job)).toEqual(near(expected));
    const { result } = await runJob({ ...job, input: { ...job.input, precision: 0.003 } }, all);
    const [{ evs, stds }] = result.pubs;
    expected.forEach((value, i) => expect(Math.abs(evs[i] - value)).toBeLessThan(4 * stds[i]));
  });

  it('of two rules is one after the other', async () => {
    const twice = [
      { flip0: 0.2, flip1: 0 },
      { flip0: 0, flip1: 0.5 },
    ];
    expect(await evsOf(estimate(qasm(1, ''), 'Z', { readout: twice }))).toEqual(near([0.8]));
  });
});

describe('a backend that cannot apply the noise', () => {
  const gates = [{ on: ['x'], channel: { type: 'amplitude-damping', gamma: 0.3 } }];
  const job = (noise: object, backend: string) =>
    estimate(qasm(1, 'x q;'), 'Z', noise, { backend });

  it.each([{ gates }, { readout: [{ flip0: 0.1, flip1: 0.1 }] }])('refuses case %#', (noise) => {
    const { message } = refusalOf(job(noise, 'device'), { backends: [sampleOnly()] })!;
    expect(message).toContain('cannot apply the "noise"');
  });

  it('refuses a channel that is not its kind', () => {
    expect(refusalOf(job({ gates }, 'stabilizer'), all)!.message).toMatch(/Pauli/);
  });

  it('exactly takes shots and says so, unless precision 0 was asked for', async () => {
    const unasked = job({ gates }, 'statevector');
    expect(open(unasked, all).warnings).toEqual([expect.stringContaining('precision is 0.015625')]);
    const [{ evs, stds }] = (await runJob(unasked, all)).result.pubs;
    expect(Math.abs(evs[0] + 0.4)).toBeLessThan(4 * stds[0]);
    const exact = { ...unasked, input: { ...unasked.input, precision: 0 } };
    expect(refusalOf(exact, all)!.message).toContain('density-matrix');
  });
});
