import {
  tableFormatSchema,
  type Campaign,
  type CampaignAction,
  type Paging,
} from '@shotyard/contracts';
import { Option, type Command } from 'commander';
import {
  describeCampaign,
  describeCounts,
  describeFailures,
  tellWarnings,
} from '../campaigns/describe-campaign.ts';
import { findCampaign } from '../campaigns/find-campaign.ts';
import { runCampaign } from '../campaigns/run-campaign.ts';
import { saveTable, type TableOptions } from '../campaigns/save-table.ts';
import { formatTable, print, printable, printJson, shortTime, tell } from '../display/text.ts';
import { ask, withConnection, type Connection } from '../instance/connection.ts';
import { commandsUnder } from './options.ts';
import { tellOfNextPage, withPaging } from './paging.ts';

interface Options extends TableOptions {
  readonly data?: string;
  readonly json?: boolean;
}

const ACTIONS: Record<CampaignAction, string> = {
  pause: 'start no more of its work',
  resume: 'go on after a pause',
  cancel: 'cancel its unfinished jobs',
  retry: 'queue its failed jobs again',
};

/** An action on the campaign that has a name or an id. */
function onCampaign(
  work: (connection: Connection, campaign: Campaign, options: Options) => Promise<void>,
): (given: string, options: Options) => Promise<void> {
  return (given, options) =>
    withConnection(options, async (connection) => {
      const campaign = await connection.persist((client) => findCampaign(client, given));
      await work(connection, campaign, options);
    });
}

async function list({ data, json, ...paging }: Options & Partial<Paging>): Promise<void> {
  const page = await ask({ data }, (client) => client.call('listCampaigns', paging));
  if (json) return printJson(page);
  const rows = page.items.map((campaign) => [
    ...[campaign.id, campaign.name ?? '', campaign.status],
    ...[shortTime(campaign.createdAt), describeCounts(campaign)],
  ]);
  await print(formatTable(['id', 'name', 'status', 'created', 'jobs'], rows));
  tellOfNextPage(page);
}

async function show(connection: Connection, campaign: Campaign, { json }: Options): Promise<void> {
  if (json) return printJson(campaign);
  const axes =
    campaign.axes.length > 0 ? `It varies ${printable(campaign.axes.join(', '))}.\n` : '';
  await print(describeCampaign(campaign) + axes + (await describeFailures(connection, campaign)));
  await tellWarnings(connection, campaign);
}

async function results(
  connection: Connection,
  campaign: Campaign,
  options: Options,
): Promise<void> {
  await saveTable(connection, campaign.id, options);
  await tellWarnings(connection, campaign);
  if (campaign.status === 'completed') return;
  tell(`Some jobs have no values in this table (${describeCounts(campaign)}). See its "status".`);
}

function values(connection: Connection, { id }: Campaign): Promise<void> {
  return connection.once(async (client) => {
    for await (const chunk of client.stream('getCampaignValues', { id })) await print(chunk);
  });
}

async function remove(connection: Connection, { id }: Campaign): Promise<void> {
  await connection.once((client) => client.call('deleteCampaign', { id }));
  await print(`Campaign ${id} is deleted.\n`);
}

export function addCampaignCommands(program: Command): void {
  const group = program.command('campaign').description('run and manage grids of jobs');
  const add = commandsUnder(group);
  const withTable = (command: Command): Command =>
    command
      .option('-o, --output <file>', 'write the table to a file')
      .addOption(
        new Option('--format <format>', 'by default that of the extension, or csv').choices(
          tableFormatSchema.options,
        ),
      );

  withTable(add('run <file>', 'run what is missing of a campaign file (JSON or YAML)')).action(
    async (path: string, options: Options) => {
      const { CampaignFile } = await import('../job-file/campaign-file.ts');
      const file = new CampaignFile(path);
      await withConnection({ ...options, computes: true }, (to) => runCampaign(to, file, options));
    },
  );
  withPaging(add('list', 'list campaigns, newest first'))
    .option('--json', 'print JSON')
    .action(list);
  add('show <campaign>', 'show the progress of a campaign, given its name or id')
    .option('--json', 'print JSON')
    .action(onCampaign(show));
  withTable(add('results <campaign>', 'write its table, as far as it has come')).action(
    onCampaign(results),
  );
  add('values <campaign>', 'print what the digests in its table stand for').action(
    onCampaign(values),
  );
  for (const action of Object.keys(ACTIONS) as CampaignAction[]) {
    add(`${action} <campaign>`, ACTIONS[action]).action(
      onCampaign(async (connection, { id }) => {
        await print(
          describeCampaign(await connection.persist((to) => to.call(`${action}Campaign`, { id }))),
        );
      }),
    );
  }
  add('delete <campaign>', 'delete it, with its jobs and results').action(onCampaign(remove));
}
