import { createHash } from 'node:crypto';
import { InputError, LIMITS, parseInput, type NoiseSource, type Path } from '@shotyard/contracts';
import { z } from 'zod';
import { readAerNoise } from './aer-noise.ts';
import type { ArrayReader } from './array-reader.ts';
import type { Destination } from './translation.ts';

export const shotsSchema = z.int().min(1).max(LIMITS.shots);
export const seedSchema = z.int().min(0).nullish();
export const countOrAutoSchema = z.union([shotsSchema, z.literal('auto')]).optional();

/** Options that matter only to a method that is refused. Their names are still checked. */
export function idleOptions(...names: string[]): Record<string, z.ZodOptional<z.ZodUnknown>> {
  return Object.fromEntries(names.map((name) => [name, z.unknown().optional()]));
}

export const executionSchema = z.strictObject({
  init_qubits: z.boolean().optional(),
  rep_delay: z.number().nullish(),
});

/** What the options of the client's Sampler and Estimator have in common. */
export const sharedOptionsSchema = z.strictObject({
  default_shots: shotsSchema.nullish(),
  dynamical_decoupling: z
    .strictObject({
      enable: z.boolean().optional(),
      ...idleOptions('sequence_type', 'extra_slack_distribution', 'scheduling_method'),
      ...idleOptions('skip_reset_qubits'),
    })
    .optional(),
  twirling: z
    .strictObject({
      enable_gates: z.boolean().nullish(),
      enable_measure: z.boolean().nullish(),
      num_randomizations: countOrAutoSchema,
      shots_per_randomization: countOrAutoSchema,
      strategy: z.enum(['active', 'active-accum', 'active-circuit', 'all']).optional(),
    })
    .optional(),
  execution: executionSchema.optional(),
  simulator: z
    .strictObject({
      noise_model: z.record(z.string(), z.unknown()).nullish(),
      seed_simulator: seedSchema,
      coupling_map: z.array(z.array(z.int())).nullish(),
      basis_gates: z.array(z.string()).nullish(),
    })
    .optional(),
  experimental: z.record(z.string(), z.unknown()).nullish(),
});

export type SharedOptions = z.output<typeof sharedOptionsSchema>;

export const paramsFields = {
  pubs: z.array(z.unknown()).min(1).max(LIMITS.pubs),
  version: z.literal(2).optional(),
  support_qiskit: z.boolean().default(false),
};

export function parseParams<T>(schema: z.ZodType<T>, params: unknown): T {
  return parseInput(schema, params, ['params']);
}

/** `name` is as in the client's code, such as `twirling.strategy`. */
export function refuseOption(name: string | Path, message: string): never {
  const steps = typeof name === 'string' ? name.split('.') : name;
  throw InputError.at(['params', 'options', ...steps], message);
}

export const fixedCount = (count: number | 'auto' | undefined): number | undefined =>
  count === 'auto' ? undefined : count;

/** The shots that the twirling options fix, if they give both factors. */
export function twirledShots({ twirling }: SharedOptions): number | undefined {
  const randomizations = fixedCount(twirling?.num_randomizations);
  const shotsOfEach = fixedCount(twirling?.shots_per_randomization);
  return randomizations && shotsOfEach && randomizations * shotsOfEach;
}

function checkSupported(options: SharedOptions, { isSimulator }: Destination): void {
  if (options.execution?.init_qubits === false) {
    refuseOption('execution.init_qubits', 'False is not supported: every shot starts from |0>.');
  }
  if (typeof options.execution?.rep_delay === 'number' && !isSimulator) {
    refuseOption('execution.rep_delay', "A device's delay between shots cannot be set by a job.");
  }
  for (const name of Object.keys(options.experimental ?? {})) {
    refuseOption(['experimental', name], 'No experimental option is supported.');
  }
}

function noiseOf(
  { simulator }: SharedOptions,
  { isSimulator }: Destination,
  arrays: ArrayReader,
): NoiseSource | undefined {
  if (!simulator?.noise_model) return undefined;
  const path = ['params', 'options', 'simulator', 'noise_model'];
  const noise = readAerNoise(simulator.noise_model, path, arrays);
  if (!noise) return undefined;
  if (!isSimulator) throw InputError.at(path, 'A device has its own noise, and takes no model.');
  for (const name of ['basis_gates', 'coupling_map'] as const) {
    if (!simulator[name]) continue;
    const message =
      'With a noise model this is not supported: the noise acts on the gates as they are sent. ' +
      'Transpile the circuits yourself, and set only noise_model.';
    refuseOption(['simulator', name], message);
  }
  return noise;
}

/** A job has one seed, on which each of the client's must have an effect. */
function jointSeed(given: readonly (number | null | undefined)[]): number | undefined {
  const seeds = [...new Set(given.filter((seed) => typeof seed === 'number'))];
  if (seeds.length < 2) return seeds.at(0);
  return createHash('sha256').update(seeds.join()).digest().readUIntBE(0, 6);
}

export interface Settings {
  readonly seed: number | undefined;
  readonly noise: NoiseSource | undefined;
  /** If so, no twirling or mitigation can change what is measured. */
  readonly isNoiseless: boolean;
}

export function readSettings(
  options: SharedOptions & { seed_estimator?: number | null },
  destination: Destination,
  arrays: ArrayReader,
): Settings {
  checkSupported(options, destination);
  const noise = noiseOf(options, destination, arrays);
  const seed = jointSeed([options.seed_estimator, options.simulator?.seed_simulator]);
  const isNoiseless = destination.isSimulator && !noise;
  if (options.dynamical_decoupling?.enable && !isNoiseless) {
    const message = 'Dynamical decoupling is not supported where there is noise. Set it to False.';
    refuseOption('dynamical_decoupling.enable', message);
  }
  return { seed, noise, isNoiseless };
}
