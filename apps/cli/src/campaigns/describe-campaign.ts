import type { Campaign } from '@shotyard/contracts';
import { printable, tell } from '../display/text.ts';
import type { Connection } from '../instance/connection.ts';

const FAILURES_SHOWN = 5;

/** Such as `12 completed, 3 failed`. */
export function describeCounts({ counts }: Campaign): string {
  const { completed, ...others } = counts;
  const rest = Object.entries(others).filter(([, count]) => count > 0);
  return [['completed', completed], ...rest].map(([status, n]) => `${n} ${status}`).join(', ');
}

export function describeCampaign(campaign: Campaign): string {
  const { id, name, status } = campaign;
  const title = name === null ? id : `${id} (${printable(name)})`;
  return `Campaign ${title} is ${status}: ${describeCounts(campaign)}.\n`;
}

/** A line for each of a few failed jobs. */
export async function describeFailures(
  connection: Connection,
  { id, counts }: Campaign,
): Promise<string> {
  if (counts.failed === 0) return '';
  const filter = { campaign: id, status: 'failed', limit: FAILURES_SHOWN } as const;
  const { items, next } = await connection.persist((client) => client.call('listJobs', filter));
  const lines = items.map(
    (job) => `Job ${job.id} at ${JSON.stringify(job.coordinates)}: ${job.error?.message}`,
  );
  if (next) lines.push(`\`shotyard jobs --campaign ${id} --status failed\` lists them all.`);
  return lines.map((line) => `${printable(line)}\n`).join('');
}

export async function tellWarnings(connection: Connection, { id }: Campaign): Promise<void> {
  const { items } = await connection.persist((client) =>
    client.call('getCampaignWarnings', { id }),
  );
  for (const { message, jobs } of items) tell(`Warning, for ${jobs} of its jobs: ${message}`);
}
