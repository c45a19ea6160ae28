import { z } from 'zod';

export const pagingSchema = z.strictObject({
  limit: z.coerce.number().int().min(1).max(1000).default(50),
  cursor: z
    .string()
    .regex(/^\d{1,18}$/, 'Must be the `next` of an earlier page.')
    .optional()
    .meta({ description: 'The `next` of the page before.' }),
});
export type Paging = z.infer<typeof pagingSchema>;

export const nextCursorSchema = z
  .string()
  .nullable()
  .meta({ description: 'The `cursor` of the next page, if any.' });
