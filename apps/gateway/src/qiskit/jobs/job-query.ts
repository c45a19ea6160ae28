import { lookupTextSchema } from '@shotyard/contracts';
import type { JobSelection } from '@shotyard/store';
import { z } from 'zod';
import { queryTimeSchema } from '../query-time.ts';

/** The client asks again for the rest of a larger `limit`. */
const LARGEST_PAGE = 200;
const MOST_TAGS = 32;

/** Keys that are not known are passed over: the client adds some in most releases. */
export const jobQuerySchema = z
  .object({
    limit: z.coerce.number().int().min(1).default(LARGEST_PAGE),
    offset: z.coerce.number().int().min(0).default(0),
    backend: lookupTextSchema.optional(),
    program: lookupTextSchema.optional(),
    pending: z.stringbool().optional(),
    tags: z
      .preprocess((given) => [given].flat(), z.array(lookupTextSchema).max(MOST_TAGS))
      .default([]),
    session_id: lookupTextSchema.optional(),
    created_after: queryTimeSchema.optional(),
    created_before: queryTimeSchema.optional(),
    sort: z.enum(['ASC', 'DESC']).optional(),
  })
  .transform(
    ({ limit, session_id, created_after, created_before, sort, ...same }): JobSelection => ({
      ...same,
      limit: Math.min(limit, LARGEST_PAGE),
      session: session_id,
      createdAfter: created_after,
      createdBefore: created_before,
      oldestFirst: sort === 'ASC',
    }),
  );
