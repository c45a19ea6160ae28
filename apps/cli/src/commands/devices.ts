import { quoted, type Resolution, type Run } from '@shotyard/contracts';
import { Option, type Command } from 'commander';
import { formatTable, print, printJson } from '../display/text.ts';
import { ask, askOnce, withConnection } from '../instance/connection.ts';
import { UsageError } from '../usage-error.ts';
import { commandsUnder, dataOption } from './options.ts';

interface Options {
  readonly data?: string;
  readonly json?: boolean;
}

async function listDevices({ data, json }: Options): Promise<void> {
  const devices = await ask({ data }, (client) => client.call('listDevices'));
  if (json) return printJson(devices);
  const rows = devices.items.map(({ name, provider, state, reserved, ...device }) => [
    name,
    provider,
    reserved ? `${state}, reserved` : state,
    device.numQubits,
    device.basisGates.join(),
    device.waitingRuns,
  ]);
  await print(formatTable(['name', 'provider', 'state', 'qubits', 'gates', 'waiting runs'], rows));
}

async function showRuns(job: string, run: string | undefined, options: Options): Promise<void> {
  await withConnection({ data: options.data }, async (to) => {
    if (run) {
      await print(await to.persist((client) => client.download('getRun', { id: job, run })));
      return print('\n');
    }
    const items: Run[] = [];
    for (let cursor: string | null | undefined; cursor !== null;) {
      const paging = { limit: 1000, cursor };
      const page = await to.persist((client) => client.call('listRuns', { id: job, ...paging }));
      items.push(...page.items);
      cursor = page.next;
    }
    if (options.json) return printJson({ items });
    const rows = items.map(({ id, status, superseded, numCircuits, shots, vendorId, message }) => [
      id,
      superseded ? `${status}, superseded` : status,
      numCircuits,
      shots,
      vendorId ?? '',
      message ?? '',
    ]);
    await print(formatTable(['id', 'status', 'circuits', 'shots', 'vendor id', 'message'], rows));
  });
}

async function resolve(
  job: string,
  run: string,
  { data, runAgain, attach }: Options & { runAgain?: true; attach?: string },
): Promise<void> {
  if (!runAgain && attach === undefined) throw new UsageError('Give --run-again or --attach.');
  const resolution: Resolution =
    attach === undefined ? { action: 'run-again' } : { action: 'attach', vendorId: attach };
  await askOnce({ data }, (client) =>
    client.call('resolveRun', { id: job, run, body: resolution }),
  );
  await print(
    attach === undefined
      ? 'Its circuits will be run again.\n'
      : `Its shots will be taken from ${quoted(attach)}.\n`,
  );
}

export function addDeviceCommands(program: Command): void {
  const devices = program.command('devices').description('list, pause and delete devices');
  const add = commandsUnder(devices);
  add('list', 'list the devices of labs and vendors', true)
    .option('--json', 'print JSON, with targets and calibrations')
    .action(listDevices);
  const changes = { pause: 'start no further run on it', resume: 'let it go on' } as const;
  for (const action of ['pause', 'resume'] as const) {
    add(`${action} <name>`, changes[action]).action(async (name: string, { data }: Options) => {
      const { state } = await ask({ data }, (client) => client.call(`${action}Device`, { name }));
      await print(`The device ${quoted(name)} is ${state}.\n`);
    });
  }
  add('delete <name>', 'forget one that is offline').action(
    async (name: string, { data }: Options) => {
      await askOnce({ data }, (client) => client.call('deleteDevice', { name }));
      await print(`The device ${quoted(name)} is deleted.\n`);
    },
  );

  program
    .command('runs <job> [run]')
    .description("list a job's runs on its device, or print one with its circuits and raw shots")
    .option('--json', 'print the list as JSON')
    .addOption(dataOption())
    .action(showRuns);
  program
    .command('resolve <job> <run>')
    .description('decide on a run whose outcome is unknown')
    .option('--run-again', 'spend its shots anew')
    .addOption(
      new Option('--attach <id>', 'take its shots from this job of the vendor').conflicts(
        'runAgain',
      ),
    )
    .addOption(dataOption())
    .action(resolve);
}
