import { z } from 'zod';

/** With no options, a circuit whose bonds provably stay within this is simulated exactly. */
export const AFFORDABLE_BOND = 1024;

/** The limit for any other, unless one is given. */
export const DEFAULT_BOND_LIMIT = 256;

export const options = z.strictObject({
  maxBondDimension: z
    .int()
    .min(1)
    .max(2 ** 14)
    .optional()
    .describe(
      'The most Schmidt values kept at a cut. Without it, all are kept if there cannot be more ' +
        `than ${AFFORDABLE_BOND} and there is no cutoff, and otherwise ${DEFAULT_BOND_LIMIT}.`,
    ),
  cutoff: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe('The weight (sum of squared Schmidt values) that may be dropped at one cut.'),
});

export type MpsOptions = z.output<typeof options>;
