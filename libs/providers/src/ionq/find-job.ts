import { z } from 'zod';
import { isoTime } from '../description.ts';
import type { VendorApi } from '../http/vendor-api.ts';
import { jobIdSchema } from '../outcome.ts';

const PAGE_SIZE = 100;
const MOST_PAGES = 200;
/** IonQ's clock and ours may differ. */
const CLOCK_MARGIN_MS = 3_600_000;

const pageSchema = z.object({
  jobs: z.array(
    z.object({
      id: jobIdSchema,
      name: z.string().nullable(),
      parent_job_id: z.string().nullish(),
      submitted_at: z.string(),
    }),
  ),
  next: z.string().nullable(),
});

/**
 * The list cannot be filtered by name, and its order is not promised. So the search ends early
 * only if the list is seen to run from new to old, and has gone back past `since`.
 */
export async function findJob(
  api: VendorApi,
  label: string,
  since: Date,
): Promise<string | undefined> {
  const query = new URLSearchParams({ limit: String(PAGE_SIZE) });
  const times: number[] = [];
  for (let page = 0; page < MOST_PAGES; page++) {
    const { jobs, next } = await api.get(`/jobs?${query.toString()}`, pageSchema);
    const found = jobs.find((job) => job.name === label);
    if (found) return found.parent_job_id ?? found.id;
    if (!next) return undefined;
    times.push(...jobs.map((job) => Date.parse(isoTime(job.submitted_at) ?? '')));
    const oldest = times[times.length - 1];
    const isNewestFirst = times[0] > oldest && times.every((t, i) => i === 0 || t <= times[i - 1]);
    if (isNewestFirst && oldest < since.getTime() - CLOCK_MARGIN_MS) return undefined;
    query.set('next', next);
  }
  throw new Error(`The job is not in the first ${MOST_PAGES} pages of IonQ's list.`);
}
