import { computationalBasis, type Dataset } from '@shotyard/datasets';
import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { readCircuit } from '@shotyard/formats';
import { describe, expect, it } from 'vitest';
import { sampleOnly } from '../../testing/backends.ts';
import {
  analysisOf,
  datasetOf,
  estimateOf,
  jobOn,
  type Question,
  type TestJob,
} from '../../testing/cross-entropy.ts';
import { qasm } from '../../testing/run-job.ts';

const WITH_DEVICE = [...BUILT_IN_BACKENDS, sampleOnly()];

function layers(width: number, depth: number): Question {
  const layer = `ry(0.9) q; for int i in [0:${width - 2}] { cz q[i], q[i + 1]; }`;
  return { type: 'xeb', circuit: qasm(width, layer.repeat(depth)) };
}

function zeros(numQubits: number): Dataset {
  return datasetOf({ numQubits, measurement: computationalBasis(numQubits) });
}

function afterOwnCircuit(job: TestJob): TestJob {
  const circuit = readCircuit(qasm(1, 'bit c; h q; c = measure q[0];'), []);
  job.context.backends.choose(['input'], circuit, (executor) => executor.sampling(circuit, 1));
  return job;
}

const backendsOf = ({ context }: TestJob): string[] =>
  context.backends.choices.map(({ backend }) => backend);

describe('the simulator for ideal values', () => {
  it('is the cheapest exact one, recorded once', async () => {
    const job = jobOn();
    analysisOf(layers(100, 1), zeros(100), job);
    const { value } = await estimateOf(layers(100, 1), zeros(100), job);
    expect((value! + 1) / (2 * Math.cos(0.45) ** 2) ** 100).toBeCloseTo(1, 10);
    const reason = 'for the ideal values: the only exact simulator that can run it';
    expect(job.context.backends.choices).toEqual([{ path: 'estimate[0]', backend: 'mps', reason }]);
  });

  it.each([
    ['device', {}],
    ['stabilizer', {}],
    ['mps', { maxBondDimension: 1 }],
    ['statevector', { precision: 'single' }],
  ])('owes nothing to a job that runs its circuit on %s', async (backend, options) => {
    const job = afterOwnCircuit(jobOn(backend, options, WITH_DEVICE));
    const exact = await estimateOf(layers(4, 3), zeros(4));
    expect(await estimateOf(layers(4, 3), zeros(4), job)).toEqual(exact);
    expect(backendsOf(job)).toEqual([backend, 'statevector']);
    expect(() => job.context.backends.checkOptionsUsed()).not.toThrow();
  });

  it('is the named one in a job that runs nothing else, and gives no value if it truncates', async () => {
    const job = jobOn('mps', { maxBondDimension: 1 });
    const estimate = await estimateOf(layers(4, 3), zeros(4), job);
    expect(estimate).toEqual({
      value: null,
      stderr: null,
      reason: expect.stringContaining('truncated'),
    });
    expect(backendsOf(job)).toEqual(['mps']);
    expect(() => job.context.backends.checkOptionsUsed()).not.toThrow();
    expect(() => analysisOf(layers(4, 3), zeros(4), jobOn('stabilizer'))).toThrow(
      'no exact probabilities',
    );
  });

  it.each([
    ['auto', jobOn()],
    ['auto with a limit on the bond', jobOn('auto', { maxBondDimension: 8 })],
    [
      'a job that truncates its own circuit',
      afterOwnCircuit(jobOn('mps', { maxBondDimension: 8 })),
    ],
  ])('never truncates for %s', (_, job) => {
    expect(() => analysisOf(layers(50, 14), zeros(50), job)).toThrow('it may not be exact');
  });

  it('is never a device', () => {
    const job = jobOn('device', {}, WITH_DEVICE);
    analysisOf(layers(2, 1), zeros(2), job);
    expect(backendsOf(job)).toEqual(['statevector']);
    const alone = jobOn('device', {}, [sampleOnly()]);
    expect(() => analysisOf(layers(2, 1), zeros(2), alone)).toThrow('need a simulator');
  });

  it('leaves no option unused in silence', () => {
    const { backends } = jobOn('mps', { cutoff: 0.1 }).context;
    expect(() => backends.checkOptionsUsed()).toThrow(
      'runs no circuit on its "backend", so "cutoff"',
    );
  });
});
