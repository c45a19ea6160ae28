import type { Calibration, DeviceDescription } from '@shotyard/contracts';
import { z } from 'zod';
import { chance, isoTime } from '../description.ts';
import { Rejected } from '../provider.ts';
import { ENTANGLERS, ONE_QUBIT_GATES } from './ibm-pub.ts';

const couplingsSchema = z.array(z.array(z.int())).nullish();

export const configurationSchema = z.object({
  n_qubits: z.int(),
  basis_gates: z.array(z.string()),
  coupling_map: couplingsSchema,
  gates: z.array(z.object({ name: z.string(), coupling_map: couplingsSchema })),
  max_shots: z.int().nullish(),
  max_experiments: z.int().nullish(),
});

const figuresSchema = z.array(
  z.object({ name: z.string(), unit: z.string().nullish(), value: z.unknown() }),
);
type Figures = z.output<typeof figuresSchema>;

export const propertiesSchema = z.object({
  last_update_date: z.string().nullish(),
  qubits: z.array(figuresSchema).optional(),
  gates: z
    .array(z.object({ gate: z.string(), qubits: z.array(z.int()), parameters: figuresSchema }))
    .default([]),
});

const PER_SECOND = new Map(
  Object.entries({ '': 1, s: 1, ms: 1e3, us: 1e6, µs: 1e6, ns: 1e9, ps: 1e12 }),
);

/** A time comes in seconds. A figure in an unknown unit is left out. */
function figure(figures: Figures, name: string): number | undefined {
  const { value, unit } = figures.find((each) => each.name === name) ?? {};
  const divisor = PER_SECOND.get(unit ?? '');
  return typeof value === 'number' && divisor ? value / divisor : undefined;
}

function isBroken(figures: Figures = []): boolean {
  return figures.some(({ name, value }) => name === 'operational' && !value);
}

export function ibmTarget(
  configuration: z.output<typeof configurationSchema>,
): Pick<DeviceDescription, 'numQubits' | 'basisGates' | 'couplingMap'> {
  const { n_qubits: numQubits, basis_gates: offered, gates } = configuration;
  const entangler = ENTANGLERS.find((gate) => offered.includes(gate));
  if (!entangler) throw new Rejected(`The machine has none of ${ENTANGLERS.join(', ')}.`);
  const ownCouplings = gates.find(({ name }) => name === entangler)?.coupling_map;
  return {
    numQubits,
    basisGates: [...ONE_QUBIT_GATES.filter((gate) => offered.includes(gate)), entangler],
    couplingMap: ownCouplings ?? configuration.coupling_map ?? undefined,
  };
}

export function ibmCalibration(
  { last_update_date: date, qubits, gates }: z.output<typeof propertiesSchema>,
  basisGates: readonly string[],
): Calibration | undefined {
  if (!qubits) return undefined;
  return {
    takenAt: isoTime(date),
    qubits: qubits.map((figures) => {
      const mean = figure(figures, 'readout_error');
      return {
        t1: figure(figures, 'T1'),
        t2: figure(figures, 'T2'),
        flip0: chance(figure(figures, 'prob_meas1_prep0') ?? mean),
        flip1: chance(figure(figures, 'prob_meas0_prep1') ?? mean),
        readoutSeconds: figure(figures, 'readout_length'),
      };
    }),
    gates: gates
      .filter(({ gate }) => basisGates.includes(gate))
      .map(({ gate, qubits: on, parameters }) => ({
        gate,
        qubits: on,
        error: [parameters, ...on.map((qubit) => qubits[qubit])].some(isBroken)
          ? 1
          : chance(figure(parameters, 'gate_error')),
        seconds: figure(parameters, 'gate_length'),
      })),
  };
}
