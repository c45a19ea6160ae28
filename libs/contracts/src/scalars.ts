import { z } from 'zod';

export const timeSchema = z.string().meta({ format: 'date-time' });

/** Text from a URL or a header that is compared with stored text. Postgres refuses a NUL. */
export const lookupTextSchema = z
  .string()
  .min(1)
  .max(255)
  // eslint-disable-next-line no-control-regex -- Not every language's patterns have \0.
  .regex(/^[^\x00]*$/, 'Must not contain a NUL character.');
