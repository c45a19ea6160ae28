import type { DeviceCircuit, TakenRun } from '@shotyard/contracts';
import { statevector } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { qasm, runJob } from '../testing/run-job.ts';
import { deviceBackend } from './device-backend.ts';
import { emulatedDevice } from './emulated-device.ts';
import { Tape } from './tape.ts';

/** As the service does it: each shard once on zeros, and again on the shots of the runs that it wanted. */
async function replayed<Result>(job: object): Promise<{ result: Result; qubits: number[] }> {
  const limits = { maxCircuits: 7, equalShots: true };
  const device = emulatedDevice({ numQubits: 6, noise: false, seed: 1, limits });
  const sent: DeviceCircuit[] = [];
  let tape: Tape;
  const backend = deviceBackend('lab', device.description, (circuits) => tape.take(circuits));
  const aroundShard = async (run: () => Promise<unknown>): Promise<unknown> => {
    tape = new Tape([]);
    await run();
    const taken: TakenRun[] = [];
    for (const { entries, circuits } of tape.wanted(device.description.limits)) {
      sent.push(...circuits);
      taken.push({ entries, data: Buffer.concat(await device.run(circuits)) });
    }
    tape = new Tape(taken.reverse());
    const partial = await run();
    expect(tape.wanted(device.description.limits)).toEqual([]);
    return partial;
  };
  const setting = { backends: [statevector, backend], aroundShard };
  const { result } = await runJob<Result>({ backend: 'lab', ...job }, setting);
  const used = sent.flatMap(({ operations }) => operations.flatMap(({ qubits }) => qubits));
  return { result, qubits: [...new Set(used)].sort() };
}

// Native to the device. Qubit 0 has <Z> = -cos 0.9 and qubit 1 is |1>; qubit 2 has <Y> = -cos 0.5.
const circuit = qasm(
  3,
  'sx q[0]; rz(0.9) q[0]; sx q[0]; x q[1]; cz q[0], q[1]; sx q[2]; rz(0.5) q[2]; cz q[1], q[2]; rz(pi) q[2];',
);
const observables = ['IIZ', 'IZI', 'YII'];
const EXACT = [-Math.cos(0.9), -1, -Math.cos(0.5)];
const estimate = observables.map((observable) => ({ type: 'expectation', observable }));

interface Values {
  evs: number[];
  stds: number[];
}

function expectExact(values: number[], errors: number[]): void {
  EXACT.forEach((exact, i) => {
    expect(errors[i]).toBeLessThan(0.15);
    expect(Math.abs(values[i] - exact)).toBeLessThanOrEqual(4 * errors[i] + 1e-9);
  });
}

/** Gives the qubits that were used. */
async function expectEstimates(
  program: string,
  rest: object,
  backendOptions: object,
): Promise<number[]> {
  const job = { program, input: { circuit, estimate, ...rest }, backendOptions };
  const { result, qubits } = await replayed<{ estimates: { value: number; stderr: number }[] }>(
    job,
  );
  expectExact(
    result.estimates.map(({ value }) => value),
    result.estimates.map(({ stderr }) => stderr),
  );
  return qubits;
}

describe.each([
  [{ initialLayout: [4, 3, 2] }, [2, 3, 4]],
  [{ verbatim: true }, [0, 1, 2]],
])('with %j', (backendOptions, wanted) => {
  it.each([
    undefined,
    {
      readout: { randomizations: 4 },
      twirling: { randomizations: 8 },
      zne: { noiseFactors: [1, 2, 3] },
    },
  ])('the estimator replays under the mitigation %j', async (mitigation) => {
    const input = { pubs: [{ circuit, observables }], precision: 0.03, mitigation };
    const { result, qubits } = await replayed<{ pubs: Values[] }>({
      program: 'estimator',
      input,
      backendOptions,
    });
    expectExact(result.pubs[0].evs, result.pubs[0].stds);
    expect(qubits).toEqual(wanted);
  });

  it.each([
    ['shadows', { shots: 300, twirl: true }],
    ['randomized', { ensemble: 'haar', settings: 150, shots: 4 }],
  ])('%s replays with %j', async (program, rest) => {
    expect(await expectEstimates(program, rest, backendOptions)).toEqual(wanted);
  });

  it('obp replays', async () => {
    const input = { circuit, observables, budget: { maxPaulis: 3 }, estimate: true };
    const { result } = await replayed<Values>({ program: 'obp', input, backendOptions });
    expectExact(result.evs, result.stds);
  });
});

it.each([
  ['randomized', { ensemble: 'shallow-brickwork', depth: 1, settings: 300, shots: 4 }, [4, 3, 2]],
  ['povm', { povm: 'sic', shots: 1000 }, [4, 3, 2, 5, 0, 1]],
])('%s replays with %j, whose gates need compiling', async (program, rest, initialLayout) => {
  await expectEstimates(program, rest, { initialLayout });
});

it('quantum-volume replays', async () => {
  const input = { widths: [3], circuits: 10, shots: 100 };
  type Volume = { widths: { heavyProbability: number; idealHeavyProbability: number }[] };
  const [width] = (await replayed<Volume>({ program: 'quantum-volume', input })).result.widths;
  // Four binomial errors of 1,000 shots at 0.85.
  expect(Math.abs(width.heavyProbability - width.idealHeavyProbability)).toBeLessThan(0.045);
});
