import { readTarget } from '@shotyard/compiler';
import { packageVersion, type DeviceDescription } from '@shotyard/contracts';
import { offeredGates } from './offered-gates.ts';

/** Qiskit's tools take these units for granted, whatever an entry says. */
const PER_SECOND = { '': 1, us: 1e6, ns: 1e9 };

type Figure = readonly [name: string, value: number | undefined, unit?: keyof typeof PER_SECOND];

/** A calibration as the client's `BackendProperties`. Empty if there is none. */
export function propertiesOf(device: DeviceDescription, publishedAt: Date): object {
  const { numQubits, calibration } = device;
  if (!calibration) return {};
  const target = readTarget(device);
  const date = new Date(Date.parse(calibration.takenAt ?? '') || publishedAt);
  const entries = (...figures: Figure[]): object[] =>
    figures.flatMap(([name, value, unit = '']) =>
      value === undefined ? [] : { date, name, unit, value: value * PER_SECOND[unit] },
    );

  const qubits = Array.from({ length: numQubits }, (_, qubit) => {
    const { t1, t2, flip0, flip1, readoutSeconds } = calibration.qubits?.[qubit] ?? {};
    return entries(
      ['T1', t1, 'us'],
      ['T2', t2, 'us'],
      ['readout_error', target.figures.of('measure', [qubit])?.error],
      ['prob_meas1_prep0', flip0],
      ['prob_meas0_prep1', flip1],
      ['readout_length', readoutSeconds, 'ns'],
      ['operational', Number(target.works(qubit))],
    );
  });
  const gates = offeredGates(device).flatMap(({ name, places = [] }) =>
    places.map(({ qubits, error, seconds }) => ({
      gate: name,
      name: name + qubits.join('_'),
      qubits,
      parameters: entries(
        ['gate_error', error],
        ['gate_length', seconds, 'ns'],
        ['operational', Number(error !== 1)],
      ),
    })),
  );
  return { backend_version: packageVersion(), last_update_date: date, qubits, gates, general: [] };
}
