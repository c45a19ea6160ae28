import type { Calibration } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { allPairs, infidelity, isoTime } from '../description.ts';

const figure = z.object({ value: z.number() });

/** Fidelities are in percent. */
const characterisationSchema = z.object({
  single_qubit_gate_fidelity: z.record(z.string(), figure),
  mean_two_qubit_gate_fidelity: figure,
  spam_fidelity_lower_bound: z.number(),
  t1_s: figure,
  t2_coherence_time_s: figure,
  readout_time_micros: z.number(),
  single_qubit_gate_duration_micros: z.number(),
  two_qubit_gate_duration_micros: z.number(),
  updated_at: z.string(),
});

export const resourceSchema = z.object({
  name: z.string(),
  status: z.string(),
  available_qubits: z.int().min(1),
  characterisation: characterisationSchema.nullish(),
});

export function aqtCalibration(
  figures: z.output<typeof characterisationSchema>,
  numQubits: number,
): Calibration {
  const errorOf = (percent: number | undefined): number | undefined =>
    percent === undefined ? undefined : infidelity(percent / 100);
  const flip = errorOf(figures.spam_fidelity_lower_bound);
  return {
    takenAt: isoTime(figures.updated_at),
    qubits: upTo(numQubits).map(() => ({
      t1: figures.t1_s.value,
      t2: figures.t2_coherence_time_s.value,
      flip0: flip,
      flip1: flip,
      readoutSeconds: figures.readout_time_micros / 1e6,
    })),
    gates: [
      ...upTo(numQubits).map((qubit) => ({
        gate: 'r',
        qubits: [qubit],
        error: errorOf(figures.single_qubit_gate_fidelity[qubit]?.value),
        seconds: figures.single_qubit_gate_duration_micros / 1e6,
      })),
      ...allPairs(numQubits).map((qubits) => ({
        gate: 'rxx',
        qubits,
        error: errorOf(figures.mean_two_qubit_gate_fidelity.value),
        seconds: figures.two_qubit_gate_duration_micros / 1e6,
      })),
    ],
  };
}
