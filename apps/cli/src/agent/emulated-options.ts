import { emulatedOptionsSchema } from '@shotyard/programs';
import { z } from 'zod';

export const emulatedDriverSchema = emulatedOptionsSchema.extend({
  /** A run takes at least this long. */
  runSeconds: z.number().min(0).max(86_400).default(0),
});
