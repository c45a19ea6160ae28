import { InputError, parseInput, quoted, type Path } from '@shotyard/contracts';
import { z } from 'zod';
import { ArrayReader } from './array-reader.ts';
import {
  executionSchema,
  paramsFields,
  parseParams,
  readSettings,
  refuseOption,
  sharedOptionsSchema,
  shotsSchema,
  twirledShots,
} from './primitive-options.ts';
import {
  itemsOf,
  PubReader,
  renamePath,
  restorePub,
  type PubInput,
  type Register,
} from './pubs.ts';
import { samplerResult, type SamplerNote } from './sampler-result.ts';
import type { Translation } from './translation.ts';

const DEFAULT_SHOTS = 4096;
const ITEMS = ['circuit', 'parameter values', 'shots'];

/** The client could not decode a result with a register of such a name. */
const RESERVED_NAMES = new Set([
  ...['shape', 'size', 'ndim', 'keys', 'values', 'items', 'self', '__type__'],
  ...['_data', '_shape', '_SHAPE', '_FIELDS', '_FIELD_TYPES', '_RESTRICTED_NAMES'],
]);

const optionsSchema = sharedOptionsSchema.extend({
  execution: executionSchema
    .extend({ meas_type: z.enum(['classified', 'kerneled', 'avg_kerneled']).optional() })
    .optional(),
});

const paramsSchema = z.strictObject({
  ...paramsFields,
  options: optionsSchema.nullish(),
  shots: shotsSchema.nullish(),
});

interface SamplerInput {
  readonly pubs: readonly (PubInput & { readonly shots?: number })[];
  readonly shots: number;
}

/** The shots of a PUB that gives none. */
function readOptions(options: z.output<typeof optionsSchema>, isNoiseless: boolean): number {
  const { meas_type = 'classified' } = options.execution ?? {};
  if (meas_type !== 'classified') {
    refuseOption('execution.meas_type', `"${meas_type}" is not supported, only "classified".`);
  }
  const twirl = (['enable_gates', 'enable_measure'] as const).find(
    (key) => options.twirling?.[key],
  );
  if (twirl && !isNoiseless) {
    const instead = 'Use the client-side Sampler, of qiskit_ibm_runtime.executor_sampler.';
    refuseOption(['twirling', twirl], `The server-side Sampler does not twirl. ${instead}`);
  }
  return (twirl && twirledShots(options)) ?? options.default_shots ?? DEFAULT_SHOTS;
}

function checkNames(registers: readonly Register[], path: Path): void {
  const reserved = registers.find(({ name }) => RESERVED_NAMES.has(name));
  if (!reserved) return;
  const message = `Qiskit's results cannot hold a register named ${quoted(reserved.name)}. Rename it.`;
  throw InputError.at(path, message);
}

export const sampler: Translation<SamplerNote, SamplerInput> = {
  toJob(params, destination) {
    const given = parseParams(paramsSchema, params);
    const [options, isTagged] = [given.options ?? {}, given.support_qiskit];
    const arrays = new ArrayReader();
    const { seed, noise, isNoiseless } = readSettings(options, destination, arrays);
    const usualShots = readOptions(options, isNoiseless);
    const reader = new PubReader(arrays);
    const pubs = given.pubs.map((pub, index) => {
      const path = ['params', 'pubs', index];
      const [circuit, values, ownShots] = itemsOf(pub, ITEMS, path);
      const { input, note, registers } = reader.read(circuit, values, path);
      if (isTagged && registers) checkNames(registers, [...path, 'circuit']);
      const shots = parseInput(shotsSchema.nullish(), ownShots, [...path, 'shots']) ?? undefined;
      return { input: { ...input, shots }, note: { ...note, registers } };
    });
    return {
      input: { pubs: pubs.map(({ input }) => input), shots: given.shots ?? usualShots },
      seed,
      noise,
      note: {
        isTagged,
        params: { ...(params as object), pubs: undefined },
        pubs: pubs.map(({ note }) => note),
      },
    };
  },

  toParams: (input, note) => ({
    ...note.params,
    pubs: input.pubs.map((pub, i) => [...restorePub(pub, note.pubs[i]), pub.shots ?? null]),
  }),

  clientPath: (path) => renamePath(path, [[/^input\.shots/, 'params.options.default_shots']]),

  // The JSON, with its counts, can be many times as large as the shots.
  files: (note) => (note?.pubs.every(({ registers }) => registers) ? ['npz'] : ['npz', 'json']),
  toResult: samplerResult,
};
