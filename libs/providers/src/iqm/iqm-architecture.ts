import type { DeviceDescription } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { chance, infidelity, isoTime } from '../description.ts';
import { Rejected } from '../provider.ts';
import { qubitName } from './iqm-circuit.ts';

const gateSchema = z.object({
  implementations: z.record(z.string(), z.object({ loci: z.array(z.array(z.string())) })),
  default_implementation: z.string(),
  override_default_implementation: z.record(z.string(), z.string()).default({}),
});
type Gate = z.output<typeof gateSchema>;

export const architectureSchema = z.object({
  calibration_set_id: z.string().max(100),
  qubits: z.array(z.string().regex(/^QB[1-9]\d{0,3}$/)).min(1),
  computational_resonators: z.array(z.string()).default([]),
  gates: z.object({ prx: gateSchema, measure: gateSchema, cz: gateSchema.optional() }),
});
export type Architecture = z.output<typeof architectureSchema>;

export const observationSetSchema = z.object({
  created_timestamp: z.string().nullish(),
  observations: z.array(
    z.object({ dut_field: z.string(), value: z.unknown(), invalid: z.boolean().nullish() }),
  ),
});
export type ObservationSet = z.output<typeof observationSetSchema>;

const qubitOf = (name: string): number => Number(name.slice(2)) - 1;

function lociOf(gate: Gate | undefined): string[][] {
  const loci = Object.values(gate?.implementations ?? {}).flatMap((each) => each.loci);
  return [...new Map(loci.map((locus) => [locus.toSorted().join(), locus])).values()];
}

/** Values by name, such as `metrics.rb.prx.drag_crf.QB4.fidelity`, less the suffixes after a colon. */
function figuresOf(sets: readonly ObservationSet[]): Map<string, number> {
  const figures = new Map<string, number>();
  for (const { dut_field: name, value, invalid } of sets.flatMap((set) => set.observations)) {
    if (typeof value === 'number' && !invalid) figures.set(name.split(':')[0], value);
  }
  return figures;
}

/** A qubit that cannot be turned and read keeps its number, with broken gates and no couplings. */
export function iqmTarget(
  { calibration_set_id: id, qubits, computational_resonators, gates }: Architecture,
  sets: readonly ObservationSet[],
): Pick<DeviceDescription, 'numQubits' | 'couplingMap' | 'calibration'> {
  if (computational_resonators.length > 0) {
    throw new Rejected(
      'The machine couples its qubits through a resonator: that is not supported.',
    );
  }
  const [turned, read] = [lociOf(gates.prx).flat(), lociOf(gates.measure).flat()];
  const usable = new Set(qubits.filter((name) => turned.includes(name) && read.includes(name)));
  const pairs = lociOf(gates.cz).filter((locus) => locus.every((name) => usable.has(name)));
  const numQubits = Math.max(...qubits.map(qubitOf)) + 1;
  const names = upTo(numQubits).map(qubitName);

  const figures = figuresOf(sets);
  const figure = (
    group: string,
    gate: keyof typeof gates,
    locus: string[],
    name: string,
  ): number | undefined => {
    const { default_implementation: usual, override_default_implementation: others } = gates[gate]!;
    return figures.get(
      [group, gate, others[locus.join()] ?? usual, locus.join('__'), name].join('.'),
    );
  };

  return {
    numQubits,
    couplingMap: pairs.flatMap((pair) => [pair.map(qubitOf), pair.map(qubitOf).reverse()]),
    calibration: {
      takenAt: isoTime(sets[0]?.created_timestamp),
      qubits: names.map((name) => ({
        t1: figures.get(`characterization.model.${name}.t1_time`),
        t2: figures.get(`characterization.model.${name}.t2_time`),
        flip0: chance(figure('metrics.ssro', 'measure', [name], 'error_0_to_1')),
        flip1: chance(figure('metrics.ssro', 'measure', [name], 'error_1_to_0')),
        readoutSeconds: figure('gates', 'measure', [name], 'duration'),
      })),
      gates: [
        ...names.map((name) => ({
          gate: 'r',
          qubits: [qubitOf(name)],
          error: usable.has(name) ? infidelity(figure('metrics.rb', 'prx', [name], 'fidelity')) : 1,
          seconds: figure('gates', 'prx', [name], 'duration'),
        })),
        ...pairs.map((pair) => ({
          gate: 'cz',
          qubits: pair.map(qubitOf),
          error: infidelity(figure('metrics.irb', 'cz', pair, 'fidelity')),
          seconds: figure('gates', 'cz', pair, 'duration'),
        })),
      ],
      metadata: { calibrationSetId: id },
    },
  };
}
