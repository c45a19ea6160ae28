import { setTimeout as sleep } from 'node:timers/promises';
import { isOutage, type CampaignDocument } from '@shotyard/client';
import { messageOf, type Campaign, type SubmittedCampaign } from '@shotyard/contracts';
import { stopSignal } from '../commands/stop-signal.ts';
import { countingBar } from '../display/progress.ts';
import { print, tell } from '../display/text.ts';
import { explained } from '../explain-problems.ts';
import type { Connection } from '../instance/connection.ts';
import type { CampaignFile } from '../job-file/campaign-file.ts';
import {
  describeCampaign,
  describeCounts,
  describeFailures,
  tellWarnings,
} from './describe-campaign.ts';
import { saveTable, type TableOptions } from './save-table.ts';

/** The server counts the jobs for every look, so a large campaign is looked at less often. */
const pauseMs = ({ total }: Campaign): number => Math.min(2000, 200 + total / 20);

async function submit(connection: Connection, file: CampaignFile): Promise<SubmittedCampaign> {
  // An outage is waited out only at an address that has answered, and a submission may take long.
  await connection.persist((client) => client.call('listCampaigns', { limit: 1 }));
  try {
    return await connection.persist((client) =>
      client.call('submitCampaign', { body: file.document as unknown as CampaignDocument }),
    );
  } catch (error) {
    throw explained(error, (each) => file.explain(each));
  }
}

/** Waits behind a progress bar until no job is left to run, however long the server is away. */
async function follow(
  connection: Connection,
  campaign: Campaign,
  signal: AbortSignal,
): Promise<Campaign> {
  const bar = countingBar('jobs');
  signal.addEventListener('abort', () => bar.stop());
  try {
    while (campaign.status === 'running' || campaign.status === 'paused') {
      const { id, status, total, counts } = campaign;
      const done = total - counts.queued - counts.running;
      bar.show(counts.failed > 0 ? `${status}, ${counts.failed} failed` : status, done, total);
      await sleep(pauseMs(campaign), undefined, { signal });
      try {
        campaign = await connection.persist((client) => client.call('getCampaign', { id }));
      } catch (error) {
        if (!isOutage(error) || signal.aborted) throw error;
        tell(`${messageOf(error)} Still trying.`);
      }
      signal.throwIfAborted();
    }
    return campaign;
  } finally {
    bar.stop();
  }
}

async function runToEnd(
  connection: Connection,
  file: CampaignFile,
  options: TableOptions,
  signal: AbortSignal,
): Promise<void> {
  const accepted = await submit(connection, file);
  const { id, total, submitted } = accepted;
  tell(`Campaign ${id}: ${describeCounts(accepted)}. This run added ${submitted.queued}.`);
  if (total > submitted.points) {
    tell(
      `It also has ${total - submitted.points} jobs from earlier submissions, which this file does not describe. ` +
        'They are in its table too: use a new name to leave them out.',
    );
  }
  if (accepted.status === 'paused') {
    tell('It was paused, and is resumed.');
    await connection.persist((client) => client.call('resumeCampaign', { id }));
  }
  const campaign = await follow(connection, accepted, signal);
  if (options.output) await saveTable(connection, id, options);
  await print(describeCampaign(campaign) + (await describeFailures(connection, campaign)));
  await tellWarnings(connection, campaign);
  if (!options.output) tell(`\`shotyard campaign results ${id}\` gives its table.`);
  if (campaign.status !== 'completed') process.exitCode = 1;
}

export async function runCampaign(
  connection: Connection,
  file: CampaignFile,
  options: TableOptions,
): Promise<void> {
  for (const dataset of file.datasets.values()) await dataset.upload(connection);
  const stop = new AbortController();
  const outcome = await Promise.race([
    stopSignal(),
    runToEnd(connection, file, options, stop.signal),
  ]);
  if (outcome === undefined) return;
  stop.abort();
  tell(
    'The campaign is left as it is, and goes on while a server is up. Run the same command again ' +
      'to pick it up, or end it with `shotyard campaign cancel`.',
  );
  process.exitCode = outcome;
}
