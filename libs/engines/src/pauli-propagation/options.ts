import { z } from 'zod';

/** Unless the job says otherwise, or the largest worker has less than twice this. */
export const DEFAULT_MEMORY_BYTES = 4 * 2 ** 30;

export const options = z.strictObject({
  minCoefficient: z
    .number()
    .min(0)
    .optional()
    .describe('After each gate, terms with a smaller coefficient are dropped.'),
  maxWeight: z
    .int()
    .min(1)
    .optional()
    .describe('After each gate, strings with more letters other than I are dropped.'),
  maxTerms: z
    .int()
    .min(1)
    .optional()
    .describe('After each gate, only this many of the largest terms are kept.'),
  maxMemoryBytes: z
    .int()
    .min(2 ** 20)
    .optional()
    .describe(
      'The job fails if its terms need more. The default is 4 GiB, or half the memory of the ' +
        'largest worker if that is less.',
    ),
});

export type PauliPropagationOptions = z.output<typeof options>;
