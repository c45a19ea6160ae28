import { InputError, isFields, parseInput, type Path } from '@shotyard/contracts';
import { z } from 'zod';
import { ArrayReader } from './array-reader.ts';
import { estimatorResult, type EstimatorNote } from './estimator-result.ts';
import { DEFAULT_PRECISION, demandOf, demandOfPrecision } from './estimator-shots.ts';
import {
  paramsFields,
  parseParams,
  readSettings,
  refuseOption,
  seedSchema,
  sharedOptionsSchema,
} from './primitive-options.ts';
import { itemsOf, PubReader, renamePath, restorePub, type PubInput } from './pubs.ts';
import { mitigationOf, randomizationsOf, readMethods, resilienceSchema } from './resilience.ts';
import type { Translation } from './translation.ts';

const DEFAULT_LEVEL = 1;
const ITEMS = ['circuit', 'observables', 'parameter values', 'precision'];

const PATHS = [
  [/^input(\.pubs\[\d+\])\.shots/, 'params$1.precision'],
  [/^input\.mitigation\.twirling\.randomizations/, 'params.options.twirling.num_randomizations'],
  [/^input\.mitigation\.twirling\.shotsPer.*/, 'params.options.twirling.shots_per_randomization'],
  [
    /^input\.mitigation\.readout\.randomizations/,
    'params.options.resilience.measure_noise_learning.num_randomizations',
  ],
  [/^input\.mitigation\.readout.*/, 'params.options.resilience.measure_noise_learning'],
  [/^input\.mitigation\.zne\.noiseFactors/, 'params.options.resilience.zne.noise_factors'],
  [/^input\.mitigation\.zne\.extrapolators/, 'params.options.resilience.zne.extrapolator'],
  [/^input\.mitigation\.zne\.curvesAt/, 'params.options.resilience.zne.extrapolated_noise_factors'],
] as const;

const precisionSchema = z.number().positive().nullish();
const levelSchema = z.int().min(0).max(2).nullish();

const paramsSchema = z.strictObject({
  ...paramsFields,
  resilience_level: levelSchema,
  precision: precisionSchema,
  options: sharedOptionsSchema
    .extend({
      default_precision: precisionSchema,
      resilience_level: levelSchema,
      seed_estimator: seedSchema,
      resilience: resilienceSchema.optional(),
    })
    .nullish(),
});

interface EstimatorInput {
  readonly pubs: readonly (PubInput & { readonly observables: unknown; readonly shots?: number })[];
  readonly mitigation?: object;
}

/** Our own sparse form is kept out, since its `+` and `-` are not Qiskit's projectors. */
function checkObservables(observables: unknown, path: Path): void {
  if (Array.isArray(observables))
    return observables.forEach((one, i) => checkObservables(one, [...path, i]));
  if (typeof observables === 'string') return;
  if (isFields(observables) && !['terms', 'paulis', '__type__'].some((key) => key in observables))
    return;
  throw InputError.at(path, 'Expected a Pauli label, or labels with their coefficients.');
}

function levelOf({ resilience_level: outer, options }: z.output<typeof paramsSchema>): number {
  const level = outer ?? options?.resilience_level ?? DEFAULT_LEVEL;
  if ((options?.resilience_level ?? level) === level) return level;
  refuseOption('resilience_level', 'This differs from params.resilience_level. Give only one.');
}

export const estimator: Translation<EstimatorNote, EstimatorInput> = {
  toJob(params, destination) {
    const given = parseParams(paramsSchema, params);
    const options = given.options ?? {};
    const arrays = new ArrayReader();
    const { seed, noise, isNoiseless } = readSettings(options, destination, arrays);
    const methods = readMethods(options, levelOf(given), isNoiseless);
    const isTwirled = methods.twirlsGates || methods.twirlsMeasurements;
    // Exact values meet the default precision, and cost least.
    const usual = isNoiseless ? undefined : demandOfPrecision(DEFAULT_PRECISION, []);

    const reader = new PubReader(arrays);
    const pubs = given.pubs.map((pub, index) => {
      const path = ['params', 'pubs', index];
      const [circuit, observables, values, own] = itemsOf(pub, ITEMS, path);
      checkObservables(observables, [...path, 'observables']);
      const precision = parseInput(precisionSchema, own, [...path, 'precision']) ?? undefined;
      const place = precision ? [...path, 'precision'] : ['params', 'precision'];
      const demand = demandOf(precision ?? given.precision ?? undefined, place, options, isTwirled);
      return {
        ...reader.read(circuit, values, path),
        observables,
        precision,
        demand: demand ?? usual,
      };
    });

    const fewestShots = Math.min(...pubs.map(({ demand }) => demand?.shots ?? Infinity));
    const randomizations =
      isTwirled && !isNoiseless ? randomizationsOf(options, fewestShots) : undefined;
    const notes = pubs.map(({ note, precision, demand }) => ({
      ...note,
      precision,
      targetPrecision: demand?.precision ?? DEFAULT_PRECISION,
      shots: demand?.shots,
      ...(demand && randomizations?.share(demand.shots)),
    }));
    return {
      input: {
        pubs: pubs.map(({ input, observables }, i) => ({
          ...input,
          observables,
          shots: notes[i].shots,
        })),
        mitigation: isNoiseless ? undefined : mitigationOf(methods, options, randomizations),
      },
      seed,
      noise,
      note: {
        isTagged: given.support_qiskit,
        params: { ...(params as object), pubs: undefined },
        pubs: notes,
        methods,
        isNoiseless,
      },
    };
  },

  toParams: (input, note) => ({
    ...note.params,
    pubs: input.pubs.map((pub, i) => {
      const [circuit, values] = restorePub(pub, note.pubs[i]);
      return [circuit, pub.observables, values, note.pubs[i].precision ?? null];
    }),
  }),

  clientPath: (path) => renamePath(path, PATHS),
  files: () => ['npz'],
  toResult: estimatorResult,
};
