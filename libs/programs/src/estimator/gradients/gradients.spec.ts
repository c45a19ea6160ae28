import { STANDARD_GATES } from '@shotyard/circuit';
import type { DeviceCircuit } from '@shotyard/contracts';
import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { deviceBackend } from '../../devices/device-backend.ts';
import { emulatedDevice } from '../../devices/emulated-device.ts';
import { qasm, readArray, refusalOf, runJob, type Setting } from '../../testing/run-job.ts';
import { estimator } from '../estimator.ts';
import type { EstimatorResult } from '../schema.ts';

type Pub = EstimatorResult['pubs'][number];

const ALL = { backends: BUILT_IN_BACKENDS };
const OBSERVABLE = { XYZ: 0.7, IZX: -0.4, YII: 0.5, IXI: 0.3, ZIY: 0.9, IIZ: -0.6 };
const MIX = `U(0.4, 0.9, 1.7) q[0]; U(1.2, 0.3, 2.1) q[1]; U(2, 1.4, 0.6) q[2];
  cx q[0], q[1]; cx q[1], q[2]; ry(0.7) q[0];`;
const inputs = 'input float a; input float b;';
const mixed = (body: string): string => qasm(3, `${inputs} ${MIX} ${body} ${MIX}`);
const closeTo = (values: number[], digits: number): unknown[] =>
  values.map((value) => expect.closeTo(value, digits));

function jobOf(pub: object, input: object = {}, rest: object = {}): object {
  return { program: 'estimator', input: { pubs: [pub], gradients: true, ...input }, ...rest };
}

async function run(job: object, setting: Setting = ALL): Promise<Pub> {
  return (await runJob<EstimatorResult>(job, setting)).result.pubs[0];
}

/** Against central differences of exact values, at a = 0.37 and b = 0.81. */
async function expectDifferences(circuit: unknown, rest: object = {}): Promise<void> {
  const [a, b, h] = [0.37, 0.81, 1e-6];
  const pub = { circuit, observables: OBSERVABLE };
  const around = { a: [a, a + h, a - h, a, a], b: [b, b, b, b + h, b - h] };
  const { evs } = await run(jobOf({ ...pub, parameters: around }, { gradients: false }, rest));
  expect(await run(jobOf({ ...pub, parameters: { a, b } }, {}, rest))).toMatchObject({
    evs: closeTo([evs[0]], 12),
    gradients: closeTo([(evs[1] - evs[2]) / (2 * h), (evs[3] - evs[4]) / (2 * h)], 7),
    gradientStds: [0, 0],
  });
}

describe('exact gradients', () => {
  const gates = [...STANDARD_GATES.values()].filter(({ numParams }) => numParams > 0);
  it.each(gates)('are right for $name', async ({ name, numQubits, numParams }) => {
    const mix = [0, 1, 2].flatMap((qubit) => [
      { gate: 'u', qubits: [qubit], params: [0.4 + qubit, 0.9, 1.7 * qubit] },
      { gate: 'crx', qubits: [qubit, (qubit + 1) % 3], params: [1.1] },
    ]);
    const params = ['a + 2*b', 'b', 'a*b', '3*a'].slice(0, numParams);
    const tested = { gate: name, qubits: [2, 0].slice(0, numQubits), params };
    await expectDifferences({ numQubits: 3, operations: [...mix, tested, ...mix] });
  });

  const custom = 'gate g(s, t) x, y { rx(s*t) x; cx x, y; cry(s + 1) y, x; gphase(t); }';
  const inMixed = (body: string): string => mixed(body).replace(inputs, `${inputs} ${custom}`);
  it.each([
    'rx(a) q[0]; ry(a) q[1]; rz(-a + b) q[0]; rx(b) q[2];',
    'rx(sin(a)*cos(b) + tan(a/b)) q[0]; ry(exp(a) - log(b) + sqrt(a*b) + a**b) q[1];',
    'rx(arcsin(a) + arccos(b) * arctan(a)) q[0]; ry((a - b)**2 + (5*a) % b + floor(b)) q[1];',
    'g(a, b) q[0], q[2]; inv @ g(b, 2) q[1], q[0]; pow(2) @ g(1, a) q[0], q[1];',
    'ctrl @ g(a, b) q[1], q[0], q[2]; negctrl @ g(b, a) q[0], q[1], q[2];',
    'ctrl(2) @ ry(a) q[0], q[1], q[2]; negctrl @ U(a, b, a) q[2], q[0]; negctrl @ gphase(b) q[1];',
    'ctrl @ inv @ rx(a) q[0], q[1]; pow(3) @ crz(b) q[1], q[2]; inv @ cu(a, b, a, b) q[0], q[2];',
    'bit c; rx(a) q[0]; c = measure q[0]; if (c) { ry(a*b) q[1]; } else { crx(b) q[1], q[2]; }',
  ])('are right for %s', (body) => expectDifferences(inMixed(body)));

  it.each([['g'], ['cx', 'cry', 'rx']])('leave noise on %s where it is', async (...on) => {
    const gates = [{ on, channel: { type: 'amplitude-damping', gamma: 0.2 } }];
    const noise = { gates, readout: [{ flip0: 0.05, flip1: 0.1 }] };
    await expectDifferences(inMixed('g(a, b) q[0], q[2]; cry(a) q[1], q[0];'), { noise });
  });

  it.each(['statevector', 'density-matrix', 'mps', 'pauli-propagation'])(
    'come from %s',
    (backend) => expectDifferences(mixed('crx(a) q[0], q[2]; ry(a*b) q[1];'), { backend }),
  );

  it('come from the stabilizer backend at Clifford angles', async () => {
    const circuit = qasm(60, 'input float a; ry(a) q[59];');
    const pub = { circuit, observables: { terms: [['X', [59], 1]] }, parameters: [0, Math.PI] };
    const { gradients } = await run(jobOf(pub, {}, { backend: 'stabilizer' }));
    expect(gradients).toEqual(closeTo([1, -1], 12));
  });

  it('stay within their bound when terms are dropped', async () => {
    const circuit = mixed('crx(a) q[0], q[2]; ry(3*b) q[1];');
    const pub = { circuit, observables: OBSERVABLE, parameters: [0.3, 0.8] };
    const exact = await run(jobOf(pub));
    const rough = { backend: 'pauli-propagation', backendOptions: { minCoefficient: 0.01 } };
    const { gradients, gradientDiscardedNorm } = await run(jobOf(pub, {}, rough));
    gradients!.forEach((gradient, i) => {
      const error = Math.abs(gradient - exact.gradients![i]);
      expect(error).toBeGreaterThan(1e-6);
      expect(error).toBeLessThan(gradientDiscardedNorm![i]);
    });
  });

  it('broadcast, and are in the table and the npz', async () => {
    const circuit = qasm(1, `${inputs} ry(a*b) q[0];`);
    const angles = [0.2, 0.5, 1.3];
    const pubs = [
      { circuit, observables: [['Z'], ['X']], parameters: { a: angles, b: 2 } },
      { circuit: qasm(1, ''), observables: 'Z' },
      { circuit, observables: ['Z', 'X'], parameters: { a: [0.2, 0.5], b: 2 } },
    ];
    const { result, npz } = await runJob<EstimatorResult>(jobOf({}, { pubs }));
    const expected = [(x: number) => -Math.sin(x), Math.cos].flatMap((slope) =>
      angles.flatMap((a) => [2 * slope(2 * a), a * slope(2 * a)]),
    );
    expect(result.pubs).toMatchObject([
      { shape: [2, 3], parameters: ['a', 'b'], gradients: closeTo(expected, 12) },
      { evs: [1], parameters: [], gradients: [] },
      {
        gradients: closeTo(
          [0, 1, 8, 9].map((at) => expected[at]),
          12,
        ),
      },
    ]);
    expect(readArray(npz, 'pub0_gradients').shape).toEqual([2, 3, 2]);
    expect(readArray(npz, 'pub1_gradientStds').shape).toEqual([0]);
    const { columns, rows } = estimator.table!(result)!;
    const { evs, gradients } = result.pubs[0];
    expect(columns.slice(4)).toEqual(['parameter', 'gradient', 'gradientStd']);
    expect([...rows][3]).toEqual([0, 1, evs[1], 0, 'b', gradients![3], 0]);
    expect([...rows][12]).toEqual([1, 0, 1, 0, '', '', '']);
  });
});

describe('sampled gradients', () => {
  const circuit = qasm(2, `${inputs} ry(a + 1) q[0]; crx(3*a*b) q[0], q[1]; ry(b) q[1];`);
  const pub = { circuit, observables: { ZZ: 1, YI: 0.5 }, parameters: { a: 0.4, b: 0.9 } };

  it('have calibrated errors: over 600 repeats, z has mean 0 and variance 1 to 3.5 sigma', async () => {
    const repeats = 600;
    const exact = (await run(jobOf(pub))).gradients!;
    const parameters = { a: new Array<number>(repeats).fill(0.4), b: 0.9 };
    const { gradients, gradientStds } = await run(jobOf({ ...pub, parameters }, { shots: 200 }));
    for (const i of [0, 1]) {
      const scores = parameters.a.map(
        (_, row) => (gradients![2 * row + i] - exact[i]) / gradientStds![2 * row + i],
      );
      const moment = (power: number): number =>
        scores.reduce((sum, score) => sum + score ** power, 0) / repeats;
      expect(Math.abs(moment(1))).toBeLessThan(3.5 / Math.sqrt(repeats));
      expect(Math.abs(moment(2) - 1)).toBeLessThan(3.5 * Math.sqrt(2 / repeats));
    }
  });

  it('come from a device, where all shifts share one compiled circuit', async () => {
    const device = emulatedDevice({ seed: 3 });
    const sent: DeviceCircuit[] = [];
    const lab = deviceBackend('lab', device.description, (circuits) => {
      sent.push(...circuits);
      return device.run(circuits);
    });
    const exact = (await run(jobOf(pub))).gradients!;
    const taken = await run(jobOf(pub, { shots: 2000 }, { backend: 'lab' }), { backends: [lab] });
    exact.forEach((gradient, i) => {
      // The device's own noise shrinks a value by less than a fifth.
      const allowed = 4 * taken.gradientStds![i] + Math.abs(gradient) / 5;
      expect(Math.abs(taken.gradients![i] - gradient)).toBeLessThan(allowed);
    });
    const layouts = sent.map(({ operations }) =>
      operations.map((one) => [one.gate, one.qubits]).join(),
    );
    expect([sent.length, new Set(layouts).size]).toEqual([2 * (1 + 2 + 4 + 2), 1]);
  });
});

describe('gradients are refused', () => {
  const pubOf = (body: string): object => ({
    circuit: qasm(1, `input float a; bit c; ${body} h q[0];`),
    observables: 'Z',
    parameters: { a: [1, 0] },
  });

  it.each([
    ['rx(sqrt(a)) q[0];', 'parameters', 'Where "a" is 0, an angle of "rx" has no derivative'],
    ['rx(floor(a)) q[0];', 'parameters', 'no derivative'],
    ['rx(1e17*a) q[0];', 'parameters', 'cannot be shifted'],
    ['pow(0.5) @ U(a, 1, 2) q[0];', 'circuit', 'no shift rule'],
    ['while (!c) { rx(a + 1) q[0]; c = measure q[0]; }', 'circuit', '"while" loop'],
    ['h q[0]; c = measure q[0]; rx(a * int(c)) q[0];', 'circuit', 'and a measurement'],
    ['delay[a * 1ns] q[0];', 'circuit', 'delay'],
  ])('for %s', (body, key, message) => {
    expect(refusalOf(jobOf(pubOf(body)))).toEqual({
      path: `input.pubs[0].${key}`,
      message: expect.stringContaining(message),
    });
  });

  it.each([{ type: 'pec' }, { readout: {} }, { twirling: { gates: true } }, { zne: {} }])(
    'with the mitigation %j',
    (mitigation) => {
      expect(refusalOf(jobOf(pubOf('rx(a) q[0];'), { mitigation }))?.path).toBe('input.gradients');
    },
  );
});
