import { deviceNameSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { whyForbidden } from './http/addresses.ts';
import type { Connection } from './http/vendor-api.ts';
import type { Provider } from './provider.ts';

export const addressSchema = z
  .string()
  .refine(
    (text) => URL.canParse(text) && !/[?#]/.test(text) && !whyForbidden(new URL(text), false),
    'Must be an https address (or http on this machine), with no user, password or query.',
  );

/** The name of a variable of the environment, which is `usual` unless the operator says otherwise. */
export function variableSchema(usual: string): z.ZodDefault<z.ZodString> {
  return z
    .string()
    .regex(/^[A-Z_][A-Z\d_]*$/, 'Must be the name of an environment variable, in capitals.')
    .default(usual);
}

const count = z.int().min(1).optional();

/** The keys that every entry of the operator's file has. */
export const entrySchema = z.strictObject({
  name: deviceNameSchema,
  vendor: z.string(),
  machine: z.string().regex(/^\w[\w.:-]*$/, "Must be the vendor's name for the machine."),
  url: addressSchema.optional(),
  maxPending: z.int().min(1).max(1000).default(3),
  pollSeconds: z.number().min(0.001).max(3600).default(2),
  timeoutSeconds: z.number().min(0.001).max(300).default(60),
  limits: z
    .strictObject({
      maxShots: count,
      maxCircuits: count,
      maxExecutions: count,
      maxOperations: count,
    })
    .default({}),
});
export type Entry = z.output<typeof entrySchema>;

export interface Surroundings {
  readonly connection: Connection;
  isSet(variable: string): boolean;
  /** The value of a variable, which is masked in messages from then on. Throws if it has none. */
  secret(variable: string): string;
}

export interface Vendor<Settings extends Entry = Entry> {
  readonly title: string;
  readonly settings: z.ZodType<Settings>;
  /** Makes no request. */
  open(settings: Settings, surroundings: Surroundings): Provider;
}
