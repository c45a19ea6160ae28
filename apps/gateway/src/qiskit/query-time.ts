import { z } from 'zod';

/** A time in a query, as Python's `isoformat` writes it. */
export const queryTimeSchema = z.iso.datetime({ offset: true }).transform((text) => new Date(text));
