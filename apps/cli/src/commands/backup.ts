import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, SetupError } from '@shotyard/contracts';
import type { Command } from 'commander';
import { print, tell } from '../display/text.ts';
import { outsideDatabase } from '../environment.ts';
import { DataDirectory } from '../instance/data-directory.ts';
import { UsageError } from '../usage-error.ts';
import { dataOption } from './options.ts';
import { stopSignal } from './stop-signal.ts';

interface Options {
  readonly data?: string;
}

/** Runs the embedded Postgres alone, so that nothing migrates it and no job goes on. */
async function withOwnPostgres<T>(
  data: DataDirectory,
  work: (url: string) => Promise<T>,
): Promise<T> {
  data.create();
  if (!data.lock.acquire()) {
    throw new SetupError(
      `Shotyard is running on ${data.path} (process ${data.lock.holder()?.pid}).`,
    );
  }
  try {
    const [{ EmbeddedPostgres }, { createLog }] = await Promise.all([
      import('../postgres/embedded-postgres.ts'),
      import('../instance/log.ts'),
    ]);
    const postgres = await EmbeddedPostgres.start(data.path, createLog('error'));
    return await work(postgres.url).finally(() => postgres.stop());
  } finally {
    data.lock.release();
  }
}

async function backUpTo(file: string, options: Options): Promise<void> {
  // The finished file takes the place of whatever has its name, which must not be a device.
  if (existsSync(file) && !statSync(file).isFile()) throw new UsageError(`${file} is not a file.`);
  const data = new DataDirectory(options.data);
  const running = outsideDatabase() ?? data.lock.holder()?.addresses?.databaseUrl;
  if (!running && !existsSync(join(data.path, 'postgres'))) {
    throw new UsageError(`There is no database in ${data.path}. Set --data or DATABASE_URL.`);
  }
  const stop = new AbortController();
  void stopSignal().then(() => stop.abort());
  const { backUp } = await import('@shotyard/store');
  const write = (url: string): ReturnType<typeof backUp> => backUp(url, file, stop.signal);
  const { jobs } = await (running ? write(running) : withOwnPostgres(data, write));
  await print(`Backed up to ${file}. Jobs: ${jobs}\n`);
}

async function restoreFrom(file: string, options: Options): Promise<void> {
  if (!existsSync(file) || !statSync(file).isFile()) throw new UsageError(`${file} is not a file.`);
  const { checkBackup, restore } = await import('@shotyard/store');
  const backup = await checkBackup(file).catch((error) => {
    throw error instanceof InputError ? new UsageError(error.message) : error;
  });
  const outside = outsideDatabase();
  const { createdAt, jobs, leftOut } = await (outside
    ? restore(outside, backup)
    : withOwnPostgres(new DataDirectory(options.data), (url) => restore(url, backup)));
  if (leftOut.length > 0) tell(`Left out tables that are not Shotyard's: ${leftOut.join(', ')}`);
  await print(`Restored the backup of ${createdAt}. Jobs: ${jobs}\n`);
}

export function addBackupCommands(program: Command): void {
  program
    .command('backup <file>')
    .description('write the whole database to a file, whether or not Shotyard is running')
    .addOption(dataOption())
    .action(backUpTo);
  program
    .command('restore <file>')
    .description('fill an empty database or a new data directory from a backup')
    .addOption(dataOption())
    .action(restoreFrom);
}
