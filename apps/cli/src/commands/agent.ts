import { withoutSecrets } from '@shotyard/contracts';
import type { Command } from 'commander';
import type { DeviceFile } from '../agent/device-file.ts';
import { Journal } from '../agent/journal.ts';
import { print, tell } from '../display/text.ts';
import { Connection } from '../instance/connection.ts';
import { dataOption } from './options.ts';
import { stopSignal } from './stop-signal.ts';

interface Options {
  readonly data?: string;
}

const log = (message: string): void =>
  tell(`${new Date().toISOString()} ${withoutSecrets(message)}`);

/** A check holds the journal too, so that its driver never runs beside an agent's. */
async function withJournal(
  path: string,
  { data }: Options,
  work: (file: DeviceFile, journal: Journal) => Promise<void>,
): Promise<void> {
  const { readDeviceFile } = await import('../agent/device-file.ts');
  const file = readDeviceFile(path, data);
  const journal = new Journal(file.journal);
  await work(file, journal).finally(() => journal.close());
}

function serveDevice(path: string, options: Options): Promise<void> {
  const stopped = stopSignal();
  const connection = new Connection(options.data, false);
  return withJournal(path, options, async (file, journal) => {
    const { Agent } = await import('../agent/agent.ts');
    const agent = new Agent({
      file,
      journal,
      log,
      connect: () => connection.toRunning(),
      onRegistered: () => void print(`The device ${file.name} is registered\n`),
    });
    void stopped.then(() => agent.stop());
    await agent.run();
  });
}

function checkDevice(path: string, options: Options): Promise<void> {
  void stopSignal().then((status) => process.exit(status));
  return withJournal(path, options, async (file, journal) => {
    const { Driver } = await import('../agent/driver.ts');
    const { checkDriver } = await import('../agent/check/check-driver.ts');
    const driver = new Driver(file, journal, tell);
    const { passed, lines } = await checkDriver(driver).finally(() => driver.stop());
    await print(`${lines.join('\n')}\n`);
    if (!passed) process.exitCode = 1;
  });
}

export function addAgentCommands(program: Command): void {
  const agent = program
    .command('agent')
    .description("put a lab's device behind the queue")
    .argument('<file>', 'the device file')
    .addOption(dataOption())
    .action(serveDevice);
  agent
    .command('check')
    .description("test a driver's bit order, angles and gates on the device, with no gateway")
    .argument('<file>', 'the device file')
    .action((path: string) => checkDevice(path, agent.opts<Options>()));
}
