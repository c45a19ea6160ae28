import { extname } from 'node:path';
import {
  DATASET_EXTENSIONS,
  formatBytes,
  type DatasetExport,
  type DatasetInfo,
  type Paging,
} from '@shotyard/contracts';
import { Option, type Command } from 'commander';
import { formatTable, print, printJson, shortTime } from '../display/text.ts';
import { refuseNpzOnTerminal, save } from '../files.ts';
import { ask, askOnce, withConnection } from '../instance/connection.ts';
import { DatasetFile } from '../job-file/dataset-file.ts';
import { commandsUnder, wholeNumber } from './options.ts';
import { tellOfNextPage, withPaging } from './paging.ts';

interface Common {
  readonly data?: string;
  readonly json?: boolean;
}

interface ExportOptions extends Partial<DatasetExport> {
  readonly data?: string;
  readonly output?: string;
}

const FORMATS = Object.keys(DATASET_EXTENSIONS) as DatasetExport['format'][];

const COLUMNS = [
  'id',
  'measurement',
  'qubits',
  'shape',
  'settings',
  'shots each',
  'size',
  'created',
];

function toRow(info: DatasetInfo): (string | number)[] {
  const { id, measurement, numQubits, shape, settings, shotsPerSetting, bytes, createdAt } = info;
  return [
    ...[id, measurement.kind, numQubits, `[${shape.join(', ')}]`, settings, shotsPerSetting],
    ...[formatBytes(bytes), shortTime(createdAt)],
  ];
}

function describe(info: DatasetInfo): string {
  const lines = [
    ...toRow(info).map((cell, i) => [COLUMNS[i], String(cell)]),
    ['random', info.random ? 'yes' : 'no'],
    ['twirled', info.twirled ? 'yes' : 'no'],
    ...(info.qubits ? [['circuit qubits', info.qubits.join(', ')]] : []),
  ];
  return formatTable(lines[0], lines.slice(1));
}

async function list({ data, json, ...paging }: Common & Partial<Paging>): Promise<void> {
  const page = await ask({ data }, (client) => client.call('listDatasets', paging));
  if (json) return printJson(page);
  await print(formatTable(COLUMNS, page.items.map(toRow)));
  tellOfNextPage(page);
}

async function download(id: string, { data, output, ...given }: ExportOptions): Promise<void> {
  const extension = extname(output ?? '').toLowerCase();
  const implied = FORMATS.find((each) => extension === `.${DATASET_EXTENSIONS[each]}`);
  const format = given.format ?? implied ?? 'npz';
  if (DATASET_EXTENSIONS[format] === 'npz') refuseNpzOnTerminal(output);
  const bytes = await ask({ data }, (client) =>
    client.download('getDataset', { ...given, id, format }),
  );
  await save(bytes, output);
}

export function addDatasetCommands(program: Command): void {
  const datasets = program.command('datasets').description('list, add, export and delete datasets');
  const add = commandsUnder(datasets);

  withPaging(add('list', 'list datasets, newest first', true))
    .option('--json', 'print JSON')
    .action(list);

  add('add <file>', 'upload a file of measurements, and print its id')
    .option('--json', 'print JSON')
    .action(async (path: string, options: Common) => {
      const file = new DatasetFile(path);
      const info = await withConnection(options, (to) => file.upload(to));
      await (options.json ? printJson(info) : print(`${info.id}\n`));
    });

  add('show <id>', 'describe a dataset')
    .option('--json', 'print JSON')
    .action(async (id: string, options: Common) => {
      const info = await ask(options, (client) => client.call('getDataset', { id }));
      await (options.json ? printJson(info) : print(describe(info)));
    });

  add('export <id>', 'write a dataset as a file')
    .addOption(
      new Option('--format <format>', 'npz, unless the extension implies another').choices(FORMATS),
    )
    .option('--point <n>', 'only this point of a sweep', wholeNumber(0))
    .option('--setting <n>', 'only this setting', wholeNumber(0))
    .option('-o, --output <file>', 'write to a file, by default in the format of its extension')
    .action(download);

  add('delete <id>', 'delete a dataset').action(async (id: string, options: Common) => {
    await askOnce(options, (client) => client.call('deleteDataset', { id }));
    await print(`Dataset ${id} is deleted.\n`);
  });
}
