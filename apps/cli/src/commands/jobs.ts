import { extname } from 'node:path';
import {
  jobStatusSchema,
  resultFormatSchema,
  type JobFilter,
  type ResultFormat,
} from '@shotyard/contracts';
import { Option, type Command } from 'commander';
import { findCampaign } from '../campaigns/find-campaign.ts';
import { formatTable, print, printJson, shortTime, tell } from '../display/text.ts';
import { refuseNpzOnTerminal, save } from '../files.ts';
import { ask, askOnce, withConnection, type Connection } from '../instance/connection.ts';
import { awaitCompletion, showResult } from './job-outcome.ts';
import { commandsUnder } from './options.ts';
import { tellOfNextPage, withPaging } from './paging.ts';

interface Common {
  readonly data?: string;
  readonly json?: boolean;
}

interface ResultOptions extends Common {
  readonly format?: ResultFormat;
  readonly output?: string;
}

async function list({ data, json, ...filter }: Common & Partial<JobFilter>): Promise<void> {
  const page = await ask({ data }, async (client) => {
    const campaign = filter.campaign && (await findCampaign(client, filter.campaign)).id;
    return client.call('listJobs', { ...filter, campaign });
  });
  if (json) return printJson(page);
  const rows = page.items.map(({ id, program, status, progress, createdAt, tags, coordinates }) => [
    ...[id, program, status, `${progress.done}/${progress.total}`, shortTime(createdAt)],
    filter.campaign ? JSON.stringify(coordinates) : tags.join(','),
  ]);
  const last = filter.campaign ? 'point' : 'tags';
  await print(formatTable(['id', 'program', 'status', 'shards', 'created', last], rows));
  tellOfNextPage(page);
}

async function result(connection: Connection, id: string, options: ResultOptions): Promise<void> {
  const { output, json } = options;
  const implied = resultFormatSchema.safeParse(extname(output ?? '').slice(1)).data;
  const format = options.format ?? (json ? undefined : implied) ?? 'json';
  if (format === 'npz') refuseNpzOnTerminal(output);
  // This first request also shows that the server is there, so that the wait outlasts an outage.
  await connection.persist((client) => client.call('getJob', { id }));
  const job = await awaitCompletion(connection, id);
  if (!job) return;
  for (const warning of job.warnings) tell(`Warning: ${warning}`);
  if (!output && format === 'json') return showResult(connection, job, !!(json ?? options.format));
  await save(
    await connection.persist((client) => client.download('getJobResult', { id, format })),
    output,
  );
}

export function addJobCommands(program: Command): void {
  const add = commandsUnder(program);

  const jobs = add('jobs', 'list jobs, newest first')
    .addOption(new Option('--status <status>').choices(jobStatusSchema.options))
    .option('--program <name>')
    .option('--backend <name>')
    .option('--tag <tag>')
    .option('--campaign <name or id>');
  withPaging(jobs).option('--json', 'print JSON').action(list);

  const format = new Option('--format <format>', 'the whole result, in this format');
  add('result <id>', 'wait for a job, and show or save its result')
    .addOption(format.choices(resultFormatSchema.options).conflicts('json'))
    .option('--json', 'the same as --format json')
    .option('-o, --output <file>', 'write to a file, by default in the format of its extension')
    .action((id: string, options: ResultOptions) =>
      withConnection({ ...options, computes: true }, (to) => result(to, id, options)),
    );

  add('cancel <id>', 'cancel a job').action(async (id: string, options: Common) => {
    await ask(options, (client) => client.call('cancelJob', { id }));
    await print(`Job ${id} is cancelled.\n`);
  });

  add('retry <id>', 'queue a failed or cancelled job again, keeping its finished shards').action(
    async (id: string, options: Common) => {
      await askOnce(options, (client) => client.call('retryJob', { id }));
      await print(`Job ${id} is queued. \`shotyard result ${id}\` waits for it.\n`);
    },
  );
}
