import { z } from 'zod';
import {
  countOrAutoSchema,
  fixedCount,
  idleOptions,
  refuseOption,
  shotsSchema,
  type SharedOptions,
} from './primitive-options.ts';

/** As in the client, which spreads 2,048 shots or more over this many. */
const USUAL_RANDOMIZATIONS = 32;

/** The client's names, and ours. Of two for one, the first is the one that results use. */
export const EXTRAPOLATORS = new Map([
  ['linear', 'linear'],
  ['exponential', 'exponential'],
  ['fallback', 'none'],
  ['polynomial_degree_1', 'linear'],
  ...[2, 3, 4, 5, 6, 7].map((n): [string, string] => [`polynomial_degree_${n}`, `polynomial-${n}`]),
]);

const extrapolatorSchema = z.enum([...EXTRAPOLATORS.keys(), 'double_exponential']);

export const resilienceSchema = z.strictObject({
  measure_mitigation: z.boolean().nullish(),
  measure_noise_learning: z
    .strictObject({
      num_randomizations: shotsSchema.optional(),
      shots_per_randomization: countOrAutoSchema,
    })
    .optional(),
  zne_mitigation: z.boolean().nullish(),
  zne: z
    .strictObject({
      amplifier: z
        .enum(['gate_folding', 'gate_folding_front', 'gate_folding_back', 'pea'])
        .optional(),
      noise_factors: z.array(z.number().min(1)).min(1).max(16).optional(),
      extrapolator: z
        .union([extrapolatorSchema, z.array(extrapolatorSchema).min(1).max(9)])
        .optional(),
      extrapolated_noise_factors: z.array(z.number().min(0)).min(1).max(1000).optional(),
    })
    .optional(),
  pec_mitigation: z.boolean().optional(),
  pec: z.strictObject(idleOptions('max_overhead', 'noise_gain')).optional(),
  layer_noise_learning: z
    .strictObject({
      ...idleOptions('max_layers_to_learn', 'shots_per_randomization'),
      ...idleOptions('num_randomizations', 'layer_pair_depths'),
    })
    .optional(),
  layer_noise_model: z.unknown().optional(),
});

type Options = SharedOptions & { resilience?: z.output<typeof resilienceSchema> };

/** In the client's words, as a result's metadata has them. */
export interface Zne {
  readonly noise_factors: readonly number[];
  readonly extrapolator: readonly string[];
  readonly extrapolated_noise_factors: readonly number[];
}

/** The methods that a resilience level and the options ask for. */
export interface Methods {
  readonly readout: boolean;
  readonly twirlsGates: boolean;
  readonly twirlsMeasurements: boolean;
  readonly zne: Zne | undefined;
}

function readZne({ resilience }: Options, isNoiseless: boolean): Zne {
  const { amplifier = 'gate_folding', noise_factors = [1, 3, 5], ...zne } = resilience?.zne ?? {};
  if (amplifier === 'pea') {
    refuseOption('resilience.zne.amplifier', '"pea" is not supported. Use "gate_folding".');
  }
  // At odd factors every gate is folded alike.
  if (amplifier !== 'gate_folding' && !isNoiseless && noise_factors.some((one) => one % 2 !== 1)) {
    const message = `"${amplifier}" is supported only at odd noise factors. Use "gate_folding".`;
    refuseOption('resilience.zne.amplifier', message);
  }
  const extrapolator = [zne.extrapolator ?? ['exponential', 'linear']].flat();
  if (extrapolator.includes('double_exponential')) {
    refuseOption('resilience.zne.extrapolator', '"double_exponential" is not supported.');
  }
  const { extrapolated_noise_factors = [0, ...noise_factors] } = zne;
  return { noise_factors, extrapolator, extrapolated_noise_factors };
}

export function readMethods(options: Options, level: number, isNoiseless: boolean): Methods {
  const { resilience, twirling } = options;
  if (resilience?.pec_mitigation) {
    const message =
      'Error cancellation with learned noise is not supported. The estimator of /v1 takes a model to cancel.';
    refuseOption('resilience.pec_mitigation', message);
  }
  const readout = resilience?.measure_mitigation ?? level >= 1;
  return {
    readout,
    twirlsGates: twirling?.enable_gates ?? level >= 2,
    twirlsMeasurements: twirling?.enable_measure ?? (readout || level >= 1),
    zne: (resilience?.zne_mitigation ?? level >= 2) ? readZne(options, isNoiseless) : undefined,
  };
}

export interface Randomizations {
  /** Ours, for the job as a whole. */
  readonly option: { randomizations: number } | { shotsPerRandomization: number };
  /** How a PUB's shots for one basis are rounded up and shared out. */
  share(shots: number): { shots: number; randomizations: number };
}

/** `fewestShots` are those of the PUB that has fewest. */
export function randomizationsOf({ twirling }: Options, fewestShots: number): Randomizations {
  const count = fixedCount(twirling?.num_randomizations);
  const each = fixedCount(twirling?.shots_per_randomization);
  if (each && !count) {
    return {
      option: { shotsPerRandomization: each },
      share(shots) {
        const randomizations = Math.max(2, Math.ceil(shots / each));
        return { shots: randomizations * each, randomizations };
      },
    };
  }
  const randomizations = count ?? Math.max(2, Math.min(USUAL_RANDOMIZATIONS, fewestShots));
  return {
    option: { randomizations },
    share: (shots) => ({
      shots: randomizations * Math.ceil(shots / randomizations),
      randomizations,
    }),
  };
}

function readoutOf({ resilience }: Options): object {
  const learning = resilience?.measure_noise_learning;
  const randomizations = learning?.num_randomizations ?? USUAL_RANDOMIZATIONS;
  const each = fixedCount(learning?.shots_per_randomization);
  return { randomizations, shots: each && each * randomizations };
}

/** Our estimator's `mitigation`, if any. `randomizations` are there if anything is twirled. */
export function mitigationOf(
  { readout, twirlsGates, twirlsMeasurements, zne }: Methods,
  options: Options,
  randomizations: Randomizations | undefined,
): object | undefined {
  if (readout && !twirlsMeasurements) {
    const message =
      'Measurement mitigation needs twirled measurements. Set resilience.measure_mitigation to False too.';
    refuseOption('twirling.enable_measure', message);
  }
  if (twirlsGates && (options.twirling?.strategy ?? 'active') !== 'active') {
    refuseOption('twirling.strategy', 'Only "active" is supported: idle qubits are not twirled.');
  }
  if (!randomizations && !zne) return undefined;
  return {
    readout: readout ? readoutOf(options) : undefined,
    twirling: randomizations && {
      gates: twirlsGates,
      measurements: twirlsMeasurements,
      ...randomizations.option,
    },
    zne: zne && {
      noiseFactors: zne.noise_factors,
      extrapolators: zne.extrapolator.map((name) => EXTRAPOLATORS.get(name)),
      curvesAt: zne.extrapolated_noise_factors,
    },
  };
}
