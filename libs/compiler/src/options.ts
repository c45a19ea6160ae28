import { z } from 'zod';

export const compileOptionsSchema = z.strictObject({
  verbatim: z
    .boolean()
    .optional()
    .describe('Refuse a circuit that does not fit the target as it is written.'),
  inPlace: z
    .boolean()
    .optional()
    .describe('Translate one-qubit gates and `cz` where they stand, if the rest fits the target.'),
  initialLayout: z
    .array(z.int().min(0))
    .optional()
    .describe('Entry i is the physical qubit on which qubit i starts.'),
  synthesis: z
    .array(z.string().min(1).max(100))
    .max(20)
    .optional()
    .describe("The operator's synthesis plugins to try, in order, before the built-in methods."),
});
export type CompileOptions = z.output<typeof compileOptionsSchema>;
