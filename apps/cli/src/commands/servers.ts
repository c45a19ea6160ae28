import { SetupError } from '@shotyard/contracts';
import { Option, type Command } from 'commander';
import { print } from '../display/text.ts';
import { outsideDatabase, setting } from '../environment.ts';
import { DataDirectory } from '../instance/data-directory.ts';
import type { Roles } from '../instance/services.ts';
import { byteSize, dataOption, wholeNumber } from './options.ts';
import { stopSignal } from './stop-signal.ts';

interface Options {
  readonly host: string;
  readonly port: number;
  readonly data?: string;
  readonly workers?: number;
  readonly memory?: number;
  readonly metricsHost: string;
  readonly metricsPort?: number;
  readonly keepDays?: number;
  readonly drainSeconds: number;
  readonly logLevel: string;
}

const LOG_LEVELS = ['debug', 'info', 'warn', 'error'];

/** On an outside database the lock only lets local commands find a gateway, which runs without it. */
function takeDirectory(data: DataDirectory): void {
  const embedded = outsideDatabase() === undefined;
  try {
    data.create();
    if (data.lock.acquire()) return;
    const { pid, addresses } = data.lock.holder() ?? {};
    const where = addresses ? `, at ${addresses.url}` : '';
    throw new SetupError(`Shotyard is already running on ${data.path} (process ${pid}${where}).`);
  } catch (error) {
    if (embedded) throw error;
  }
}

async function serve(options: Options, roles: Roles): Promise<void> {
  const stopped = stopSignal();
  const data = new DataDirectory(options.data);
  if (roles.gateway) takeDirectory(data);
  const { Services } = await import('../instance/services.ts');
  const services = await Services.start(data, {
    ...roles,
    graceMs: 1000 * options.drainSeconds,
    logLevel: options.logLevel,
  });
  if (services.gateway) {
    const key = setting('SHOTYARD_ADMIN_KEY') ? 'SHOTYARD_ADMIN_KEY' : data.adminKeyFile;
    const { url } = services.gateway;
    await print(
      `Shotyard is listening on ${url}\nDashboard: ${url}/\nAPI docs: ${url}/docs\nAdmin key: in ${key}\n`,
    );
  } else {
    await print('The Shotyard worker is ready\n');
  }
  await stopped;
  await services.stop();
}

function withGatewayOptions(command: Command): Command {
  return command
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .option('--port <port>', 'the port to listen on; 0 for any', wholeNumber(0, 65535), 8080)
    .option(
      '--keep-days <n>',
      'delete jobs this many days after they end (default: never)',
      wholeNumber(1, 36_500),
    );
}

function withWorkerOptions(command: Command, leastCores: number): Command {
  const none = leastCores === 0 ? '; 0 for none' : '';
  const cores = new Option('--workers <n>', `cores to compute on${none} (default: all)`);
  return command
    .addOption(cores.argParser(wholeNumber(leastCores, 4096)))
    .option('--memory <size>', 'memory for shards, such as 16G (default: 90% of all)', byteSize)
    .option(
      '--metrics-port <port>',
      "serve the worker's metrics on this port",
      wholeNumber(0, 65535),
    )
    .option('--metrics-host <host>', 'the address to serve them on', '127.0.0.1');
}

const gateway = ({ host, port, keepDays }: Options): Roles => ({
  gateway: { host, port, keepDays },
});
const worker = ({ workers, memory, metricsHost: host, metricsPort: port }: Options): Roles => ({
  worker: {
    cores: workers,
    memoryBytes: memory,
    metrics: port === undefined ? undefined : { host, port },
  },
});

export function addServerCommands(program: Command): void {
  const add = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .addOption(dataOption())
      .option(
        '--drain-seconds <n>',
        'how long work in hand may go on at a stop',
        wholeNumber(0, 86_400),
        5,
      )
      .addOption(
        new Option('--log-level <level>', 'the least that is logged')
          .choices(LOG_LEVELS)
          .default('info'),
      );

  withWorkerOptions(withGatewayOptions(add('serve', 'run the gateway and a worker')), 0).action(
    (options: Options) => serve(options, { ...gateway(options), ...worker(options) }),
  );
  withGatewayOptions(add('gateway', 'run the HTTP half of a fleet')).action((options: Options) =>
    serve(options, gateway(options)),
  );
  withWorkerOptions(add('worker', 'run the computing half of a fleet'), 1).action(
    (options: Options) => serve(options, worker(options)),
  );
}
