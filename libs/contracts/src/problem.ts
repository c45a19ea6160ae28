import { z } from 'zod';

const inputProblemSchema = z
  .object({
    path: z
      .string()
      .meta({ description: 'The field, as in JavaScript. Empty for the whole body.' }),
    message: z.string(),
    line: z.int().optional().meta({ description: 'Within the text at `path`, from 1.' }),
    column: z.int().optional(),
  })
  .meta({ id: 'InputProblem' });

/** RFC 9457. */
export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    errors: z.array(inputProblemSchema).optional().meta({ description: 'For bad input.' }),
    limit: z
      .string()
      .optional()
      .meta({ description: "For a quota or the rate limit, the project's setting that was met." }),
  })
  .meta({ id: 'Problem' });
export type Problem = z.infer<typeof problemSchema>;
