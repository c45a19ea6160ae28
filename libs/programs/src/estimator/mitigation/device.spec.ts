import type { DeviceCircuit } from '@shotyard/contracts';
import { describe, expect, it, vi } from 'vitest';
import { deviceBackend } from '../../devices/device-backend.ts';
import { emulatedDevice, type EmulatedOptions } from '../../devices/emulated-device.ts';
import { open, qasm, refusalOf, runJob, type Setting } from '../../testing/run-job.ts';
import type { EstimatorResult } from '../schema.ts';

type Pub = EstimatorResult['pubs'][number];

const ALL = { readout: {}, twirling: {}, zne: {} };

/** No symmetry, and a triangle of gates, which a line must route. */
const circuit = qasm(
  3,
  `ry(0.5) q[0]; rx(0.3) q[1]; ry(2.6) q[2]; cx q[0], q[1]; ry(0.2) q[1];
   cx q[1], q[2]; rx(0.25) q[2]; cx q[2], q[0]; ry(1.4) q[0];`,
);
const pubs = [{ circuit, observables: ['ZII', 'IZX', { IZI: 0.5, IIX: -1 }] }];

function lab(options: EmulatedOptions): Setting & { sent: DeviceCircuit[] } {
  const device = emulatedDevice({ seed: 3, ...options });
  const sent: DeviceCircuit[] = [];
  const backend = deviceBackend('lab', device.description, (circuits) => {
    sent.push(...circuits);
    return device.run(circuits);
  });
  return { backends: [backend], sent };
}

async function estimate(input: object, setting?: Setting, rest = {}): Promise<Pub> {
  const job = { program: 'estimator', input: { pubs, ...input }, ...rest };
  const named = setting ? { ...job, backend: 'lab' } : job;
  return (await runJob<EstimatorResult>(named, setting)).result.pubs[0];
}

async function expectIdeal({ evs, stds }: Pub): Promise<void> {
  const exact = await estimate({});
  evs.forEach((ev, i) => expect(Math.abs(ev - exact.evs[i])).toBeLessThan(4 * stds[i]));
}

describe('on the emulated device', () => {
  it('mitigation cuts the bias at least threefold', async () => {
    const exact = await estimate({});
    const plain = await estimate({ shots: 100_000 }, lab({}));
    const mitigation = {
      ...ALL,
      twirling: { randomizations: 32 },
      readout: { randomizations: 32 },
    };
    const mitigated = await estimate({ shots: 100_000, mitigation }, lab({}));
    exact.evs.forEach((ev, i) => {
      const worst = Math.abs(mitigated.evs[i] - ev) + 2 * mitigated.stds[i];
      expect(3 * worst).toBeLessThan(Math.abs(plain.evs[i] - ev) - 2 * plain.stds[i]);
    });
  });

  it.each([
    ['ecr', 'rz', 'sx', 'x'],
    ['rxx', 'rz', 'r'],
    ['cx', 'u'],
  ])('folds and twirls its own gates, with %s', async (...basisGates) => {
    const setting = lab({ basisGates, noise: false, numQubits: 12 });
    const mitigation = {
      ...ALL,
      twirling: { randomizations: 8 },
      zne: { noiseFactors: [1, 2, 3] },
    };
    const backendOptions = { initialLayout: [9, 7, 8] };
    const found = await estimate({ shots: 500, mitigation }, setting, { backendOptions });
    await expectIdeal(found);

    const count = ({ operations }: DeviceCircuit): number =>
      operations.filter(({ gate }) => gate === basisGates[0]).length;
    const [calibration, ...counts] = new Set(setting.sent.map(count));
    expect(calibration).toBe(0);
    expect(counts.map((gates) => gates / counts[0])).toEqual(found.noiseFactors!.slice(0, 3));
    const measured = setting.sent.map(({ operations }) =>
      operations.flatMap(({ gate, qubits }) => (gate === 'measure' ? qubits : [])).join(),
    );
    expect([...new Set(measured)]).toEqual([expect.stringMatching(/^[789],[789],[789]$/)]);
  });

  it("cancellation's Paulis are no reason to compile a verbatim circuit", async () => {
    const native = [{ circuit: qasm(2, 'x q[1]; cz q[0], q[1];'), observables: 'ZI' }];
    const noise = {
      gates: [{ on: ['cz'], channel: { type: 'pauli-lindblad', rates: { XI: 0.1 } } }],
    };
    const input = { pubs: native, shots: 4000, mitigation: { type: 'pec', noise } };
    const { evs, stds } = await estimate(input, lab({ noise: false }), {
      backendOptions: { verbatim: true },
    });
    // The device lacks the error that is cancelled, so the value overshoots by exp(2 rate).
    expect(Math.abs(evs[0] + Math.exp(0.2))).toBeLessThan(4 * stds[0]);
  });

  it.each([
    ['measure', 'ZZ'],
    ['sx', 'IZ'],
  ])('moves a circuit that fits off a qubit whose %s is broken', async (gate, observables) => {
    const { description, run } = emulatedDevice({ seed: 3, noise: false });
    const calibration = { gates: [{ gate, qubits: [1], error: 1 }] };
    const backend = deviceBackend('lab', { ...description, calibration }, (circuits) => {
      const used = circuits.flatMap(({ operations }) => operations.flatMap(({ qubits }) => qubits));
      expect(used).not.toContain(1);
      return run(circuits);
    });
    const native = [{ circuit: qasm(2, 'x q[0]; cz q[0], q[1];'), observables }];
    const input = { pubs: native, shots: 32, mitigation: { readout: {}, twirling: {} } };
    expect((await estimate(input, { backends: [backend] })).evs).toEqual([-1]);
  });

  it('refuses at submission a circuit that is too wide to be placed', () => {
    const wide = [{ circuit: qasm(6, 'x q[5];'), observables: 'ZIIIII' }];
    const job = { program: 'estimator', backend: 'lab', input: { pubs: wide, mitigation: ALL } };
    expect(refusalOf(job, lab({}))?.message).toContain('it has 6 qubits, and there are only 5');
  });

  it('compiles nothing at submission', () => {
    const setting = lab({});
    const place = vi.spyOn(setting.backends![0], 'place');
    open(
      { program: 'estimator', backend: 'lab', input: { pubs, mitigation: ALL } },
      setting,
    ).plan();
    expect(place).not.toHaveBeenCalled();
  });

  it('the plain estimator takes shots to a precision of 1/64', async () => {
    const found = await estimate({}, lab({ noise: false }));
    await expectIdeal(found);
    expect(Math.max(...found.stds)).toBeLessThanOrEqual(1 / 64);
    expect(Math.min(...found.stds)).toBeGreaterThan(0);
  });
});
