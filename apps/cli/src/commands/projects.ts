import type { Client } from '@shotyard/client';
import {
  formatBytes,
  type ProjectChange,
  type ProjectInfo,
  type UsageReport,
} from '@shotyard/contracts';
import { InvalidArgumentError, type Command } from 'commander';
import { formatTable, print, printJson } from '../display/text.ts';
import { askOnce } from '../instance/connection.ts';
import { UsageError } from '../usage-error.ts';
import { byteSize, dataOption, wholeNumber } from './options.ts';

interface Options {
  readonly data?: string;
  readonly json?: boolean;
}

/** Commander turns a null into empty text, so the word itself stands for no limit. */
const NONE = 'none';
type SettingOptions = Options & { [Name in keyof ProjectChange]?: number | typeof NONE };

function amount(text: string): number {
  if (/^\d*\.?\d+(e\d+)?$/.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number of 0 or more.');
}

const storageSize = (text: string): number => (/^\d+$/.test(text) ? Number(text) : byteSize(text));

function withSettings(command: Command): Command {
  const orNone = (parse: (text: string) => number) => (text: string) =>
    text === NONE ? NONE : parse(text);
  return command
    .option('--weight <number>', 'its share of the cores, beside other projects', amount)
    .option('--max-queued-jobs <n>', 'queued or running at one time', orNone(wholeNumber(0)))
    .option('--max-compute-seconds <s>', 'core seconds in a month', orNone(amount))
    .option('--max-hardware-shots <n>', 'shots on devices in a month', orNone(wholeNumber(0)))
    .option('--max-storage-bytes <size>', 'such as 500M or 20G', orNone(storageSize))
    .option('--max-requests-per-minute <n>', 'for each key', orNone(wholeNumber(1)))
    .addHelpText('after', `\nThe value "${NONE}" lifts a limit.`);
}

function toChange(options: SettingOptions): ProjectChange {
  const given = Object.entries(options).filter(([name]) => name !== 'data' && name !== 'json');
  return Object.fromEntries(given.map(([name, value]) => [name, value === NONE ? null : value]));
}

function formatProjects(projects: readonly ProjectInfo[]): string {
  const columns = ['queued jobs', 'compute seconds', 'hardware shots', 'storage', 'requests/min'];
  const rows = projects.map((project) => {
    const { maxQueuedJobs, maxComputeSeconds, maxHardwareShots, maxStorageBytes: bytes } = project;
    const storage = bytes === null ? null : formatBytes(bytes);
    const limits = [maxQueuedJobs, maxComputeSeconds, maxHardwareShots, storage];
    const cells = [...limits, project.maxRequestsPerMinute].map((limit) => limit ?? 'no limit');
    return [project.name, project.weight, ...cells];
  });
  return formatTable(['project', 'weight', ...columns], rows);
}

function formatUsage(report: UsageReport): string {
  const { project, month, queuedJobs, storageBytes } = report;
  const rows = [...report.days, { ...report, day: `all of ${month}` }].map((each) => {
    return [each.day, Number(each.computeSeconds.toFixed(3)), each.hardwareShots];
  });
  return (
    formatTable(['day (UTC)', 'compute seconds', 'hardware shots'], rows) +
    `\nNow in ${project}: ${queuedJobs} queued or running, and ${formatBytes(storageBytes)} stored.\n`
  );
}

function show(project: ProjectInfo, { json }: Options): Promise<void> {
  return json ? printJson(project) : print(formatProjects([project]));
}

async function onlyProject(client: Client): Promise<string> {
  const names = (await client.call('listProjects')).items.map(({ name }) => name);
  if (names.length === 1) return names[0];
  throw new UsageError(`Name a project: ${names.join(', ')}.`);
}

export function addProjectCommands(program: Command): void {
  const projects = program
    .command('projects')
    .description('list, create and change projects, and report their usage');
  const add = (words: string, description: string, isDefault = false): Command =>
    projects
      .command(words, { isDefault })
      .description(description)
      .option('--json', 'print JSON')
      .addOption(dataOption());

  add('list', 'list the projects, with their weights and limits', true).action(
    async (options: Options) => {
      const answer = await askOnce(options, (client) => client.call('listProjects'));
      await (options.json ? printJson(answer) : print(formatProjects(answer.items)));
    },
  );

  withSettings(add('create <name>', 'make a project')).action(
    async (name: string, options: SettingOptions) => {
      const request = { name, ...toChange(options) };
      await show(
        await askOnce(options, (client) => client.call('createProject', { body: request })),
        options,
      );
    },
  );

  withSettings(add('set <name>', "change a project's weight or limits")).action(
    async (name: string, options: SettingOptions) => {
      const change = toChange(options);
      await show(
        await askOnce(options, (client) => client.call('changeProject', { name, body: change })),
        options,
      );
    },
  );

  add('usage [name]', 'report what a project has used by day, and what it has queued and stored')
    .option('--month <yyyy-mm>', 'the month (default: this one)')
    .action(async (name: string | undefined, options: Options & { month?: string }) => {
      const report = await askOnce(options, async (client) =>
        client.call('getUsage', {
          name: name ?? (await onlyProject(client)),
          month: options.month,
        }),
      );
      await (options.json ? printJson(report) : print(formatUsage(report)));
    });
}
