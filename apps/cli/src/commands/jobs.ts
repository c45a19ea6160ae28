import { extname } from 'node:path';
import {
  jobStatusSchema,
  resultFormatSchema,
  type JobFilter,
  type ResultFormat,
} from '@shotyard/contracts';
import { Option, type Command } from 'commander';
import { formatTable, print, printJson, tell } from '../display/text.ts';
import { refuseNpzOnTerminal, save } from '../files.ts';
import { withConnection, type Connection } from '../instance/connection.ts';
import { awaitCompletion, showResult } from './job-outcome.ts';
import { dataOption, wholeNumber } from './options.ts';

interface Common {
  readonly data?: string;
  readonly json?: boolean;
}

interface ResultOptions extends Common {
  readonly format?: ResultFormat;
  readonly output?: string;
}

async function list({ data, json, ...filter }: Common & Partial<JobFilter>): Promise<void> {
  const page = await withConnection({ data }, (to) =>
    to.persist((client) => client.call('listJobs', filter)),
  );
  if (json) return printJson(page);
  const rows = page.items.map(({ id, program, status, progress, createdAt, tags }) => [
    ...[id, program, status, `${progress.done}/${progress.total}`],
    ...[createdAt.replace(/\.\d+/, ''), tags.join(',')],
  ]);
  await print(formatTable(['id', 'program', 'status', 'shards', 'created', 'tags'], rows));
  if (page.next) tell(`There are more: add --cursor ${page.next}`);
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
  if (!output && format === 'json') return showResult(connection, job, !!(json ?? options.format));
  await save(
    await connection.persist((client) => client.download('getResult', { id, format })),
    output,
  );
}

export function addJobCommands(program: Command): void {
  const add = (usage: string, description: string): Command =>
    program.command(usage).description(description).addOption(dataOption());

  add('jobs', 'list jobs, newest first')
    .addOption(new Option('--status <status>').choices(jobStatusSchema.options))
    .option('--program <name>')
    .option('--backend <name>')
    .option('--tag <tag>')
    .option('--campaign <id>')
    .option('--limit <n>', 'how many to list', wholeNumber(1, 1000), 20)
    .option('--cursor <cursor>', 'go on from an earlier list')
    .option('--json', 'print JSON')
    .action(list);

  const format = new Option('--format <format>', 'the whole result, in this format');
  add('result <id>', 'wait for a job, and show or save its result')
    .addOption(format.choices(resultFormatSchema.options).conflicts('json'))
    .option('--json', 'the same as --format json')
    .option('-o, --output <file>', 'write to a file, by default in the format of its extension')
    .action((id: string, options: ResultOptions) =>
      withConnection({ ...options, computes: true }, (to) => result(to, id, options)),
    );

  add('cancel <id>', 'cancel a job').action(async (id: string, options: Common) => {
    await withConnection(options, (to) => to.persist((client) => client.call('cancelJob', { id })));
    await print(`Job ${id} is cancelled.\n`);
  });

  add('retry <id>', 'queue a failed or cancelled job again, keeping its finished shards').action(
    async (id: string, options: Common) => {
      await withConnection(options, (to) => to.once((client) => client.call('retryJob', { id })));
      await print(`Job ${id} is queued. \`shotyard result ${id}\` waits for it.\n`);
    },
  );
}
