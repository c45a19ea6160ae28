import type { JobFilter } from '@shotyard/contracts';
import { placesIn } from './database.ts';
import { JOB_COLUMNS } from './job-row.ts';

const LABELLED = ['tag', 'backend', 'program'] as const;

/**
 * The statement for a page of jobs, and one more. Each filter has an index in the order of the list,
 * so that a page costs the same however many jobs are stored.
 */
export function listJobs(project: string, filter: JobFilter): [string, unknown[]] {
  const values: unknown[] = [project];
  const place = placesIn(values);
  const labels = LABELLED.flatMap((kind) => (filter[kind] ? `${kind}:${filter[kind]}` : []));
  const joins = labels.map(
    (label, i) =>
      `JOIN (SELECT serial FROM job_labels WHERE project = $1 AND label = ${place(label)}) label${i}
       USING (serial)`,
  );
  const conditions = ['project = $1'];
  if (filter.status) conditions.push(`status = ${place(filter.status)}`);
  if (filter.campaign) conditions.push(`campaign_id = ${place(filter.campaign)}`);
  if (filter.session) conditions.push(`session_id = ${place(filter.session)}`);
  if (filter.cursor) conditions.push(`serial < ${place(filter.cursor)}`);
  const statement = `SELECT ${JOB_COLUMNS} FROM jobs ${joins.join(' ')}
    WHERE ${conditions.join(' AND ')} ORDER BY serial DESC LIMIT ${place(filter.limit + 1)}`;
  return [statement, values];
}
