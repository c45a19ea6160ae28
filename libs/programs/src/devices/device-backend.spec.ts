import { deviceDescriptionSchema, type DeviceCircuit } from '@shotyard/contracts';
import { statevector } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { qasm, refusalOf, runJob } from '../testing/run-job.ts';
import { deviceBackend } from './device-backend.ts';
import { emulatedDevice, type EmulatedOptions } from './emulated-device.ts';
import { packRuns } from './pack-runs.ts';
import { Tape } from './tape.ts';

function onDevice(options: EmulatedOptions = {}) {
  const device = emulatedDevice({ noise: false, seed: 1, ...options });
  const sent: DeviceCircuit[] = [];
  const backend = deviceBackend('lab', device.description, (circuits) => {
    sent.push(...circuits);
    return device.run(circuits);
  });
  return { sent, backends: [statevector, backend] };
}

const sampler = (circuit: string, rest: object = {}, shots = 20) => ({
  program: 'sampler',
  backend: 'lab',
  input: { pubs: [{ circuit }], shots },
  ...rest,
});
const countsOf = async (job: object, setting: ReturnType<typeof onDevice>) =>
  (await runJob<{ pubs: { counts: object[] }[] }>(job, setting)).result.pubs[0].counts;

describe('bits', () => {
  it('follow the layout into their registers, and unwritten ones are 0', async () => {
    const circuit = qasm(
      4,
      `bit[2] a; bit[3] b; reset q; x q[0]; cx q[0], q[3]; cx q[3], q[1]; cx q[1], q[0];
       b[2] = measure q[3]; a[0] = measure q[1]; a[1] = measure q[0]; b[0] = measure q[2];`,
    );
    expect(await countsOf(sampler(circuit), onDevice())).toEqual([{ '100 01': 20 }]);
  });

  it('are put where `initialLayout` says', async () => {
    const setting = onDevice();
    const circuit = qasm(2, 'bit[2] c; x q[0]; c = measure q;');
    const job = sampler(circuit, { backendOptions: { initialLayout: [4, 2] } });
    expect(await countsOf(job, setting)).toEqual([{ '01': 20 }]);
    expect(setting.sent[0].operations).toEqual([
      { gate: 'x', qubits: [4] },
      { gate: 'measure', qubits: [4], bit: 0 },
      { gate: 'measure', qubits: [2], bit: 1 },
    ]);
  });

  it('steer the gates of a dynamic device', async () => {
    const circuit = qasm(
      3,
      `bit[4] c; if (c[3]) x q[2]; x q[0]; c[1] = measure q[0]; reset q[0];
       if (!c[1]) { x q[2]; } else { x q[1]; } c[0] = measure q[1]; c[2] = measure q[2]; c[3] = measure q[0];`,
    );
    const setting = onDevice({ dynamicCircuits: true });
    expect(await countsOf(sampler(circuit), setting)).toEqual([{ '0011': 20 }]);
  });
});

it('keeps a delay that follows a measurement from coming before it', async () => {
  const setting = onDevice({ basisGates: ['rz', 'sx', 'x', 'cz', 'delay'] });
  const circuit = qasm(1, 'bit c; x q[0]; delay[1us] q[0]; c = measure q[0]; delay[5us] q[0];');
  await countsOf(sampler(circuit), setting);
  const delays = setting.sent[0].operations.filter(({ gate }) => gate === 'delay');
  expect(delays).toEqual([{ gate: 'delay', qubits: [0], params: [1e-6] }]);
});

it.each([
  ['bit[2] c; c[0] = measure q[0]; c[1] = measure q[0];', false, 'mid-circuit measurement'],
  ['bit[2] c; c = measure q; if (c == 2) x q[0]; c = measure q;', true, 'more than one bit'],
  ['bit c; c = measure q[0]; while (c) { c = measure q[0]; }', true, 'a loop'],
  ['bit c; c = measure q[0]; if (c) reset q[1];', true, 'other than gates'],
])('refuses %s at submission', (body, dynamicCircuits, words) => {
  const refusal = refusalOf(sampler(qasm(2, body)), onDevice({ dynamicCircuits }));
  expect(refusal?.path).toBe('input.pubs[0].circuit');
  expect(refusal?.message).toContain(words);
});

it('refuses noise, and fails a circuit that is too long once compiled', async () => {
  const circuit = qasm(2, 'bit[2] c; h q[0]; cx q[0], q[1]; c = measure q;');
  const noise = { readout: [{ flip0: 0.1, flip1: 0.1 }] };
  expect(refusalOf(sampler(circuit, { noise }), onDevice())?.message).toContain('"noise"');
  const setting = onDevice({ limits: { maxOperations: 4 } });
  await expect(runJob(sampler(circuit), setting)).rejects.toMatchObject({
    code: 'circuit-too-long',
  });
  expect(setting.sent).toEqual([]);
});

it("splits shots at the device's limit, and joins recurring bases", async () => {
  const limited = onDevice({ limits: { maxShots: 300 } });
  const job = sampler(qasm(1, 'bit c; x q[0]; c = measure q[0];'), {}, 1000);
  expect(await countsOf(job, limited)).toEqual([{ '1': 1000 }]);
  expect(limited.sent.map(({ shots }) => shots)).toEqual([250, 250, 250, 250]);

  const setting = onDevice();
  const input = { circuit: qasm(2, 'ry(0.4) q[0];'), shots: 600 };
  await runJob({ program: 'shadows', backend: 'lab', input }, setting);
  expect(setting.sent).toHaveLength(9);
  expect(setting.sent.reduce((total, { shots }) => total + shots, 0)).toBe(600);
});

// Qubit 0 has <Z> = cos 0.9 and qubit 1 copies it; <Y> of qubit 2 is -sin 0.5.
it.each([
  ['povm', { povm: 'sic', shots: 20_000 }],
  ['povm', { povm: 'mub', shots: 5000 }],
  ['shadows', { shots: 3000, twirl: true }],
  ['randomized', { ensemble: 'haar', settings: 1500, shots: 3 }],
])('runs %s with %j', async (program, rest) => {
  const circuit = qasm(3, 'ry(0.9) q[0]; cx q[0], q[1]; rx(0.5) q[2];');
  const estimate = ['IZI', 'YII'].map((observable) => ({ type: 'expectation', observable }));
  const job = { program, backend: 'lab', input: { circuit, estimate, ...rest } };
  const { result } = await runJob<{ estimates: { value: number; stderr: number }[] }>(
    job,
    onDevice({ numQubits: 6 }),
  );
  [Math.cos(0.9), -Math.sin(0.5)].forEach((exact, i) => {
    const { value, stderr } = result.estimates[i];
    expect(stderr).toBeLessThan(0.05);
    expect(Math.abs(value - exact)).toBeLessThan(4 * stderr);
  });
});

describe('runs', () => {
  const circuit = (shots: number, angle = 0): DeviceCircuit => ({
    numQubits: 1,
    numBits: 1,
    shots,
    operations: [{ gate: 'rz', qubits: [0], params: [angle] }],
  });
  const limitsWith = (given: object) => deviceDescriptionSchema.shape.limits.parse(given);

  it.each([
    [{ maxCircuits: 2 }, [[5, 7], [5, 5], [7]]],
    [
      { maxExecutions: 17 },
      [
        [5, 7, 5],
        [5, 7],
      ],
    ],
    [{ equalShots: true, maxCircuits: 2 }, [[5, 5], [7, 7], [5]]],
  ])('keep within %j', (limits, expected) => {
    const items = [5, 7, 5, 5, 7].map((shots) => ({ circuit: circuit(shots) }));
    const runs = packRuns(items, limitsWith(limits));
    expect(runs.map((run) => run.map((item) => item.circuit.shots))).toEqual(expected);
  });

  const asked = [circuit(2, 0.1), circuit(1, 0.2), circuit(2, 0.3)];
  const limits = limitsWith({ equalShots: true });
  const recorded = async () => {
    const tape = new Tape([]);
    await tape.take(asked);
    return tape.wanted(limits);
  };

  it('are played back in the order asked, and only the missing ones are wanted again', async () => {
    const [pairs, single] = await recorded();
    const tape = new Tape([{ entries: pairs.entries, data: Uint8Array.of(1, 0, 0, 1) }]);
    const shots = await tape.take(asked);
    expect(shots.map((data) => [...data])).toEqual([[1, 0], [0], [0, 1]]);
    expect(tape.wanted(limits)).toEqual([single]);
  });

  it('are never played back for other circuits', async () => {
    const taken = [{ entries: (await recorded())[0].entries, data: new Uint8Array(4) }];
    expect(() => new Tape(taken).take([circuit(2, 0.4)])).toThrow('other circuits');
    const short = new Tape(taken);
    await short.take([asked[0]]);
    expect(() => short.wanted(limits)).toThrow('other circuits');
  });
});
