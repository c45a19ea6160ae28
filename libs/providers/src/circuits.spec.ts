import { call, customGate, gateMatrix } from '@shotyard/circuit';
import type { DeviceOperation } from '@shotyard/contracts';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { rebuildShots, type Weighted } from './ionq/rebuild-shots.ts';
import { Rejected, type VendorState } from './provider.ts';
import type { VendorOptions } from './testing/dialect.ts';
import { VENDOR_NAMES, type VendorName } from './testing/start-vendor.ts';
import { flips, measuredCircuit, randomGates, runOn, submissionOf } from './testing/trials.ts';
import { MACHINES, withVendor } from './testing/with-vendor.ts';

/** By the gate table, which neither an adapter nor a stand-in uses. */
function probabilitiesOf(gates: DeviceOperation[]): number[] {
  const calls = gates
    .filter(({ gate }) => gate !== 'barrier')
    .map(({ gate, qubits, params }) => call(gate, qubits, params));
  const { data } = gateMatrix(customGate('all', 4, 0, calls), []);
  return Array.from({ length: 16 }, (_, row) => data[32 * row] ** 2 + data[32 * row + 1] ** 2);
}

function shotsOf(state: VendorState): readonly (readonly string[])[] {
  if (state.status !== 'completed') throw new Error(JSON.stringify(state));
  return state.shots;
}

describe('translation', () => {
  it.each(MACHINES)('gives %s %j the state of the circuit', async (vendor, options) => {
    const { provider, description, machine } = await withVendor(vendor, options);
    const random = new RandomStream(5);
    const lists = Array.from({ length: 6 }, () => randomGates(description, random));
    const [measured, shots] = [[2, 0, 3], 400];
    const circuits = lists.map((gates) => measuredCircuit(gates, measured, shots));
    const answers = shotsOf(await runOn(provider, submissionOf(...circuits)));

    const [{ results }] = machine.jobs.values();
    for (const [i, gates] of lists.entries()) {
      const expected = probabilitiesOf(gates);
      for (const { ones, chance } of results[i].state.distribution()) {
        expect(chance).toBeCloseTo(expected[ones.reduce((sum, q) => sum + 2 ** q, 0)], 10);
      }
      // Each bit's count of ones lies within 4.5 binomial deviations.
      for (const [bit, qubit] of measured.entries()) {
        const p = expected.reduce((sum, each, index) => sum + each * ((index >> qubit) & 1), 0);
        const ones = answers[i].filter((shot) => shot.at(-1 - bit) === '1').length;
        expect((ones - shots * p) ** 2).toBeLessThan(4.5 ** 2 * shots * p * (1 - p) + 1);
      }
    }
  });

  it.each<[VendorName, number, VendorOptions, boolean]>([
    ['aqt', 31, {}, false],
    ['ibm', 70, {}, false],
    ['iqm', 70, {}, false],
    ['ionq', 70, { results: 'shots' }, false],
    ['ionq', 70, { results: 'registers' }, false],
    ['ionq', 70, { results: 'links' }, false],
    ['ionq', 70, { results: 'frequencies' }, true],
    ['ionq', 70, { results: 'ideal' }, true],
  ])('keeps the order of bits at %s, on %i qubits %j', async (vendor, n, options, rebuilt) => {
    const { provider, description } = await withVendor(vendor, { ...options, numQubits: n });
    const ones = [0, 1, 9, n - 5, n - 1];
    const measured = Array.from({ length: n }, (_, bit) => (3 * bit + 2) % n);
    const wide = measuredCircuit(flips(description, ones), measured, 2);
    const narrow = measuredCircuit(flips(description, [2]), [2, 0], 2);
    const expected = measured
      .map((qubit) => Number(ones.includes(qubit)))
      .reverse()
      .join('');
    expect(await runOn(provider, submissionOf(wide, narrow))).toEqual({
      status: 'completed',
      rebuilt,
      shots: [
        [expected, expected],
        ['01', '01'],
      ],
    });
  });

  it.each(VENDOR_NAMES)('sends %s nothing that it would run differently', async (vendor) => {
    const { provider, description, requests } = await withVendor(vendor);
    const [flip] = flips(description, [0]);
    const cases: DeviceOperation[][] = [
      [{ ...flip, condition: { bit: 0, equals: 1 } }],
      [{ gate: 'reset', qubits: [0] }],
      [{ gate: 'rz', qubits: [0], params: [NaN] }],
      [{ gate: 'measure', qubits: [0], bit: 0 }, flip],
    ];
    for (const gates of cases) {
      const submission = submissionOf(measuredCircuit(gates, [1], 1));
      await expect(provider.submit(submission)).rejects.toThrow(Rejected);
    }
    expect(requests.submit).toBe(0);
  });

  it('leaves idle qubits out of a barrier', async () => {
    const { provider } = await withVendor('iqm', { numQubits: 2 });
    const circuit = measuredCircuit([{ gate: 'barrier', qubits: [0, 1, 2] }], [1], 1);
    expect(shotsOf(await runOn(provider, submissionOf(circuit)))).toEqual([['0']]);
  });

  it("counts AQT's operations once their angles are in range", async () => {
    const { provider, requests } = await withVendor('aqt');
    const many = (angle: number) =>
      submissionOf(
        measuredCircuit(Array(700).fill({ gate: 'rxx', qubits: [0, 1], params: [angle] }), [0], 1),
      );
    await expect(provider.submit(many(-0.1))).rejects.toThrow(/has 2101 operations/);
    expect(requests.submit).toBe(0);
    expect((await runOn(provider, many(Math.PI / 2 + 1e-15))).status).toBe('completed');
  });
});

describe('descriptions', () => {
  const near = (value: number): unknown => expect.closeTo(value, 12);

  it.each([
    ['aqt', [1.2, 0.4, 0.005, 0.005], 'rxx', 3e-4],
    ['ionq', [10, 1, 0.005, 0.005], 'cz', 9e-4],
    ['ibm', [201e-6, 101e-6, 0.01, 0.03], 'cz', 64e-9],
    ['iqm', [41e-6, 21e-6, 0.01, 0.03], 'cz', 6e-8],
  ] as const)("reads %s's calibration in seconds", async (vendor, figures, gate, seconds) => {
    const limits = { maxShots: 70, maxCircuits: 3, maxExecutions: 100, maxOperations: 40 };
    const { description, provider, machine } = await withVendor(vendor, { limits, numQubits: 11 });
    const [t1, t2, flip0, flip1] = figures.map(near);
    const { takenAt, qubits, gates } = description.calibration!;
    expect(takenAt).toBe('2026-01-15T06:00:00.000Z');
    expect(qubits![1]).toMatchObject({ t1, t2, flip0, flip1 });
    expect(gates!.find((each) => each.qubits.toSorted().join() === '1,2')).toMatchObject({
      gate,
      error: near(0.01),
      seconds: near(seconds),
    });
    expect(description).toMatchObject({ numQubits: 11, dynamicCircuits: false, limits });
    const steps = description.couplingMap?.map(([a, b]) => Math.abs(a - b));
    expect(steps).toEqual(vendor === 'ibm' || vendor === 'iqm' ? Array(20).fill(1) : undefined);

    expect((await provider.describe()).online).toBe(true);
    machine.isOnline = false;
    expect((await provider.describe()).online).toBe(false);
  });

  it("keeps the numbers of IQM's qubits when a calibration leaves one out", async () => {
    const { provider, faults } = await withVendor('iqm');
    type Part = { qubits?: string[] };
    const without = (part: Part): Part => ({
      ...part,
      qubits: part.qubits?.filter((name) => name !== 'QB2'),
    });
    for (let i = 0; i < 3; i++) faults.alter('describe', without);
    const { numQubits, couplingMap, calibration } = (await provider.describe()).device;
    expect(numQubits).toBe(6);
    expect(new Set(couplingMap!.flat())).toEqual(new Set([2, 3, 4, 5]));
    expect(calibration!.gates![1]).toMatchObject({ qubits: [1], error: 1 });
  });
});

describe('shots from probabilities', () => {
  const outcomes: Weighted[] = Object.entries({ '01': 0.1, '00': 0.3, '11': 0.6 });
  const count = (shots: string[], outcome: string): number =>
    shots.filter((shot) => shot === outcome).length;

  it('gives back the counts behind frequencies, shuffled, however they are listed', () => {
    const rebuild = (given: Weighted[]): string[] =>
      rebuildShots(given, { shots: 1000, isMeasured: true }, new RandomStream(1));
    const shots = rebuild(outcomes);
    expect(outcomes.map(([outcome]) => count(shots, outcome))).toEqual(
      outcomes.map(([, p]) => 1000 * p),
    );
    expect(Math.abs(count(shots.slice(0, 500), '11') - 300)).toBeLessThan(35);
    expect(rebuild(outcomes.toReversed())).toEqual(shots);
  });

  it('draws from exact probabilities with a binomial mean and variance', () => {
    const counts = Array.from({ length: 1000 }, (_, seed) =>
      count(rebuildShots(outcomes, { shots: 10, isMeasured: false }, new RandomStream(seed)), '11'),
    );
    // Standard errors are 0.05 and 0.1.
    expect(Math.abs(counts.reduce((sum, n) => sum + n) / 1000 - 6)).toBeLessThan(0.2);
    const variance = counts.reduce((sum, n) => sum + (n - 6) ** 2, 0) / 1000;
    expect(Math.abs(variance - 2.4)).toBeLessThan(0.4);
  });

  it('gives the same shots to every worker that polls', async () => {
    const opened = await withVendor('ionq', { results: 'ideal' });
    const circuit = measuredCircuit([{ gate: 'sx', qubits: [0] }], [0], 100);
    const submission = submissionOf(circuit, circuit);
    const id = await opened.provider.submit(submission);
    const shots = shotsOf(await opened.provider.poll(id, submission));
    expect(shotsOf(await opened.device().provider.poll(id, submission))).toEqual(shots);
    expect(shots[0]).not.toEqual(shots[1]);
  });
});

describe('a result of the wrong shape', () => {
  const twice = ['01', '01'];
  const aqt = (result: unknown): object => ({ response: { status: 'finished', result } });
  const text = (from: string, to: string) => (body: unknown) =>
    JSON.stringify(body).replace(from, to);

  it.each<[VendorName, RegExp, (body: unknown) => unknown, VendorOptions?]>([
    ['aqt', /0 results/, () => aqt(null)],
    ['aqt', /missing/, () => aqt({ 1: [] })],
    ['aqt', /1 shots of circuit 0/, () => aqt({ 0: [[1, 0]] })],
    ['aqt', /list of 2 bits/, text('[1,0]', '[1,0,0]')],
    ['iqm', /list of 2 bits/, text('[1,0]', '[2,0]')],
    ['iqm', /missing/, text('"c"', '"m"')],
    ['iqm', /unexpected answer/, () => ({})],
    ['ionq', /integer of 2 bits/, () => ['1', '4']],
    ['ionq', /integer of 2 bits/, () => ['1', '']],
    ['ionq', /3 shots/, () => ['1', '1', '1']],
    ['ionq', /add up to 0.5/, () => ({ 1: 0.5 }), { results: 'frequencies' }],
    ['ibm', /has 3 bits/, text('"num_bits":2', '"num_bits":3')],
    ['ibm', /cannot be read/, text('"__value__":"e', '"__value__":"AAAAe')],
  ])('fails the job at %s: %s', async (vendor, message, change, options) => {
    const { provider, faults, small } = await withVendor(vendor, options);
    const id = await provider.submit(small);
    faults.alter(vendor === 'aqt' ? 'poll' : 'result', change);
    const state = await provider.poll(id, small);
    expect(state).toEqual({ status: 'failed', message: expect.stringMatching(message) });
    expect(shotsOf(await provider.poll(id, small))).toEqual([twice]);
  });

  it("matches IonQ's child jobs by name, and takes up a download where it stopped", async () => {
    const { provider, faults, small, requests } = await withVendor('ionq');
    const submission = submissionOf(small.circuits[0], measuredCircuit([], [0, 1], 2));
    const id = await provider.submit(submission);
    faults.alter<{ child_job_ids: string[] }>('poll', (job) => ({
      ...job,
      child_job_ids: job.child_job_ids.toReversed(),
    }));
    faults.alter('result', (body) => body);
    faults.answer('result', 'before', { status: 429 });
    await expect(provider.poll(id, submission)).rejects.toThrow(/429/);
    expect(shotsOf(await provider.poll(id, submission))).toEqual([twice, ['00', '00']]);
    expect(requests).toMatchObject({ poll: 4, result: 3 });
  });
});
