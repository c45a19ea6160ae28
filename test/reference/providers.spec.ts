import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import {
  measuredCircuit,
  randomGates,
  runOn,
  submissionOf,
} from '../../libs/providers/src/testing/trials.ts';
import { MACHINES, withVendor } from '../../libs/providers/src/testing/with-vendor.ts';
import { runPython } from './sources.ts';

interface Verdict {
  /** The vendor's models that passed a request or an answer. */
  readonly models: string[];
  /** For each circuit, the largest difference of a probability from Qiskit's. */
  readonly differences: number[];
  /** As the vendor's own client decodes them, where it has a decoder that stands alone. */
  readonly shots: string[][] | null;
  readonly calibration: object | null;
}

const MODELS = {
  aqt: ['ResourceDetails', 'ResultResponse', 'SubmitJobRequest', 'SubmitJobResponse'],
  ionq: [
    'Backend',
    'Characterization',
    'CircuitJobCreationPayload',
    'GetJobsResponse',
    'JSONMultiCircuitJob',
    'JobCreationResponse',
    'MultiCircuitJob',
    'SingleCircuitJob',
  ],
  ibm: [
    'BackendProperties',
    'ParamsModel',
    'PrimitiveResultWrapperModel',
    'QasmBackendConfiguration',
  ],
  iqm: [
    'DynamicQuantumArchitecture',
    'JobData',
    'ObservationSetWithObservations',
    'PostJobsRequest',
  ],
};

it("sends what the vendors' own models accept, and what they read as the same circuit", async () => {
  const random = new RandomStream(11);
  const trials = [];
  for (const [vendor, options] of MACHINES) {
    const opened = await withVendor(vendor, { ...options, numQubits: 10, record: true });
    const { provider, description, exchanges } = opened;
    const circuits = Array.from({ length: 4 }, () =>
      measuredCircuit(randomGates(description, random), [2, 0, 4, 5, 6, 7, 8, 3, 1], 20),
    );
    const shots = [];
    for (const part of [circuits.slice(0, 1), circuits.slice(1)]) {
      const state = await runOn(provider, submissionOf(...part));
      shots.push(...(state.status === 'completed' ? state.shots : []));
    }
    await provider.find?.('absent', new Date());
    trials.push({ vendor, circuits, exchanges, shots, description });
  }

  const verdicts = await runPython<Verdict[]>('vendor_models.py', trials);
  for (const [i, { vendor, shots, description }] of trials.entries()) {
    const { models, differences, shots: decoded, calibration } = verdicts[i];
    expect(models).toEqual(MODELS[vendor]);
    expect(differences).toHaveLength(4);
    expect(Math.max(...differences), vendor).toBeLessThan(1e-10);
    expect(shots).toHaveLength(4);
    if (vendor === 'ibm') expect(shots).toEqual(decoded);
    if (vendor === 'iqm') {
      const { qubits, gates } = description.calibration!;
      const cz = gates!.find(({ gate }) => gate === 'cz');
      expect({ qubit: qubits![1], r: gates![1], cz }).toMatchObject(calibration!);
    }
  }
});
