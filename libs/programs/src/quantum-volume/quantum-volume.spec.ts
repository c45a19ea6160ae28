import { densityMatrix, mps, statevector } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { deviceBackend } from '../devices/device-backend.ts';
import { emulatedDevice } from '../devices/emulated-device.ts';
import { sampleOnly } from '../testing/backends.ts';
import { open, refusalOf, runJob, type Setting } from '../testing/run-job.ts';
import type { QuantumVolumeResult } from './schema.ts';
import { judge, normalCdf, volumeOf } from './verdict.ts';

const job = (input: object, rest: object = {}): object => ({
  program: 'quantum-volume',
  input,
  ...rest,
});
const depolarizing = (gate: string, p: number, qubits?: number[]): object => ({
  noise: { gates: [{ on: [gate], qubits, channel: { type: 'depolarizing', p } }] },
});
const run = async (document: object, setting?: Setting): Promise<QuantumVolumeResult> =>
  (await runJob<QuantumVolumeResult>(document, setting)).result;
const onDensityMatrix = { backends: [densityMatrix] };

describe('on a simulator', () => {
  it('gives (1 + ln 2)/2 for ideal circuits', async () => {
    const { quantumVolume, widths } = await run(job({ widths: [8], shots: 500 }));
    const [{ heavyProbability, stderr, idealHeavyProbability }] = widths;
    // Circuits this shallow lie a few thousandths above the limit.
    expect(Math.abs(heavyProbability - (1 + Math.LN2) / 2)).toBeLessThan(0.004 + 3 * stderr);
    expect(stderr).toBeLessThan(0.003);
    const shotNoise = Math.sqrt((0.85 * 0.15) / 50_000);
    expect(Math.abs(heavyProbability - idealHeavyProbability)).toBeLessThan(4 * shotNoise);
    expect(quantumVolume).toBe(256);
  });

  it('follows depolarizing noise down to 1/2, within 4 errors of the shots', async () => {
    for (const [width, p] of [
      [4, 1],
      [2, 0.3],
    ]) {
      const document = job({ widths: [width], circuits: 20, shots: 5000 }, depolarizing('su4', p));
      const [result] = (await run(document, onDensityMatrix)).widths;
      // At a width of 2, each of the two gates depolarizes the whole state.
      const expected = 0.5 + (1 - p) ** 2 * (result.idealHeavyProbability - 0.5);
      expect(Math.abs(result.heavyProbability - expected)).toBeLessThan(4 * Math.sqrt(0.25 / 1e5));
    }
  });

  it('passes narrow circuits and fails wide ones under noise', async () => {
    const document = job({ widths: [6, 2, 3], shots: 200 }, depolarizing('cx', 0.012));
    const { quantumVolume, widths } = await run(document, onDensityMatrix);
    expect(widths.map(({ verdict }) => verdict)).toEqual(['fail', 'pass', 'pass']);
    expect(quantumVolume).toBe(8);
  });

  it('applies readout errors', async () => {
    const noise = { readout: [{ flip0: 0.5, flip1: 0.5 }] };
    const [result] = (await run(job({ widths: [3], circuits: 10, shots: 4000 }, { noise }))).widths;
    expect(Math.abs(result.heavyProbability - 0.5)).toBeLessThan(4 * Math.sqrt(0.25 / 4e4));
  });

  it('reports what a truncating backend dropped', async () => {
    const settings = { backend: 'mps', backendOptions: { maxBondDimension: 2 } };
    const document = job({ widths: [6], circuits: 3 }, settings);
    const [result] = (await run(document, { backends: [mps] })).widths;
    expect(result.discardedWeight!.map((weight) => weight > 0.1)).toEqual([true, true, true]);
  });

  it('warns of a rule only if no circuit can match it', () => {
    const warnings = (gate: string, qubits: number[]): string[] =>
      open(job({ widths: [12] }, depolarizing(gate, 0.1, qubits))).warnings;
    for (let other = 1; other < 12; other++) {
      expect(warnings('su4', [0, other]).join()).not.toContain('matches no gate');
    }
    expect(warnings('cz', [0, 1])).toEqual([expect.stringContaining('matches no gate')]);
  });
});

describe('on a device', () => {
  it('reads the bits of routed circuits in the right order, and sees their noise', async () => {
    const gap = async (noise: false | object): Promise<number> => {
      const device = emulatedDevice({ noise, seed: 1 });
      const backend = deviceBackend('line', device.description, (all) => device.run(all));
      const document = job({ widths: [4], circuits: 8, shots: 5000 }, { backend: 'line' });
      const [result] = (await run(document, { backends: [backend] })).widths;
      return result.idealHeavyProbability - result.heavyProbability;
    };
    expect(Math.abs(await gap(false))).toBeLessThan(4 * Math.sqrt((0.85 * 0.15) / 4e4));
    expect(await gap({})).toBeGreaterThan(0.05);
  });

  it('takes the circuits that a simulator takes, many to a shard', async () => {
    const input = { widths: [3], circuits: 200, shots: 50 };
    const setting = { backends: [sampleOnly({ maxShots: 30 })] };
    const device = await runJob<QuantumVolumeResult>(job(input, { backend: 'device' }), setting);
    const [found] = device.result.widths;
    const [simulated] = (await run(job({ ...input, circuits: 3 }))).widths;
    expect(found.idealHeavyProbabilities.slice(0, 3)).toEqual(simulated.idealHeavyProbabilities);
    expect(Math.abs(found.heavyProbability - found.idealHeavyProbability)).toBeLessThan(0.015);
    expect(device.shards).toBe(1 + 2 + 1);
    expect((await run(job({ ...input, circuits: 2 }, { seed: 2 }))).widths[0].seeds).not.toContain(
      found.seeds[0],
    );
  });
});

describe('the verdict', () => {
  const alike = (share: number, circuits: number): number[] => new Array(circuits).fill(share);

  it('turns where h - 2 sqrt(h (1 - h) / n) is 2/3, and needs 100 circuits', () => {
    // The larger root of (h - 2/3)^2 = h (1 - h) / 25.
    const edge = (103 + Math.sqrt(209)) / 156;
    expect(judge(alike(edge + 1e-6, 100)).verdict).toBe('pass');
    expect(judge(alike(edge - 1e-6, 100)).verdict).toBe('fail');
    expect(judge(alike(edge, 100)).confidence).toBeCloseTo(0.9772498680518208, 10);
    expect(judge(alike(1, 99))).toMatchObject({ verdict: 'inconclusive', confidence: 1 });
    expect(judge(alike(0, 100))).toMatchObject({ verdict: 'fail', confidence: 0 });
  });

  it('has the standard error of a mean', () => {
    expect(judge([0.6, 0.7, 0.95]).stderr).toBeCloseTo(Math.sqrt(0.065 / 2 / 3), 12);
  });

  it.each([
    [0, 0.5],
    [-1, 0.15865525393145707],
    [5, 0.9999997133484281],
    [-7.9, 1.4e-15],
  ])('has the normal distribution at %d', (z, expected) => {
    expect(normalCdf(z)).toBeCloseTo(expected, 14);
  });

  it('gives a volume only for a pass', () => {
    const failed = { width: 2, verdict: 'fail' } as const;
    expect(volumeOf([failed, { width: 5, verdict: 'inconclusive' }])).toBeNull();
    expect(volumeOf([{ width: 3, verdict: 'pass' }, failed])).toBe(8);
  });
});

it.each<[object, object, string, string]>([
  [{ widths: [3, 3] }, {}, 'input.widths', 'listed twice'],
  [{ widths: [3, 27] }, {}, 'input.widths[1]', 'Finding the heavy outputs at a width of 27'],
  [{ widths: [2, 16] }, { backend: 'density-matrix' }, 'input.widths[1]', 'cannot run'],
  [{ widths: [9], shots: 1e6 }, {}, 'input.shots', 'the limit is 128'],
  [{ widths: [18, 20], circuits: 1e4 }, depolarizing('u', 0.01), 'input.circuits', 'channels'],
])('refuses %j %j', (input, rest, path, message) => {
  const document = job(input, rest);
  const problem = refusalOf(document, { backends: [statevector, densityMatrix] });
  expect(problem).toEqual({ path, message: expect.stringContaining(message) });
});
