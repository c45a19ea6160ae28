import { InputError, LIMITS, parseInput, quoted } from '@shotyard/contracts';
import { z } from 'zod';
import { isPythonJson } from './executor-passthrough.ts';
import { tensorSchema } from './executor-tensors.ts';

export const SCHEMA_VERSION = 'v2.0';

const noiseMapSchema = z.strictObject({
  sparse_terms: z.array(z.tuple([z.string(), z.array(z.int()), z.number()])),
  num_qubits: z.int().min(0),
});

const itemFields = {
  shape: z.array(z.int()),
  // It only orders the shots on IBM's devices.
  chunk_size: z.union([z.int().min(1), z.literal('auto')]).default('auto'),
};

const itemSchema = z.discriminatedUnion('item_type', [
  z.strictObject({
    item_type: z.literal('circuit'),
    circuit_arguments: tensorSchema,
    ...itemFields,
  }),
  z.strictObject({
    item_type: z.literal('samplex'),
    samplex: z.strictObject({ ssv: z.int(), samplex_json: z.string() }),
    samplex_arguments: z.record(
      z.string(),
      z.union([tensorSchema, noiseMapSchema, z.number(), z.boolean()]),
    ),
    ...itemFields,
  }),
]);

const onlyFalse = (what: string): z.ZodOptional<z.ZodBoolean> =>
  z
    .boolean()
    .refine((isAsked) => !isAsked, `Shotyard does not schedule circuits, and has no ${what}.`)
    .optional();

const optionsSchema = z.strictObject({
  init_qubits: z
    .boolean()
    .refine((resets) => resets, 'It must be true: every shot starts with the qubits in 0.')
    .optional(),
  rep_delay: z.number().nullish(),
  scheduler_timing: onlyFalse('timing to report'),
  stretch_values: onlyFalse('values of stretches to report'),
  experimental: z
    .strictObject({
      simulator_options: z.strictObject({ seed_simulator: z.int().min(0).nullish() }).optional(),
    })
    .optional(),
});

const programSchema = z.strictObject({
  shots: z.int(),
  circuits: z.union([
    z.strictObject({ b64_data: z.string(), qpy_version: z.int(), num_programs: z.int() }),
    z.strictObject({ data: z.array(z.string()) }),
  ]),
  items: z.array(itemSchema).min(1).max(LIMITS.pubs),
  meas_level: z
    .string()
    .refine(
      (level) => level === 'classified',
      'Only "classified" is supported: backends give bits, and no kerneled values.',
    )
    .optional(),
  semantic_role: z.string().nullable().default(null),
  // As `wrapPassthrough` has left it.
  passthrough_data: z.string().refine(isPythonJson, 'This is not valid JSON.').default('null'),
});

const paramsSchema = z.strictObject({
  schema_version: z.string().optional(),
  quantum_program: programSchema,
  options: optionsSchema.default({}),
});

export type Item = z.output<typeof itemSchema>;
export type ExecutorParams = z.output<typeof paramsSchema>;

export function parseParams(params: unknown): ExecutorParams {
  // Any other version would fail in ways that do not show the cause.
  const versioned = z.object({ schema_version: z.string().default(SCHEMA_VERSION) });
  const version = parseInput(versioned, params, ['params']).schema_version;
  if (version === SCHEMA_VERSION) return parseInput(paramsSchema, params, ['params']);
  const message = `The version is ${quoted(version)}, and only "${SCHEMA_VERSION}" is supported.`;
  throw InputError.at(['params', 'schema_version'], message);
}
