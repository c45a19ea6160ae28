import { randomUUID } from 'node:crypto';
import { ApiError, type JobDocument } from '@shotyard/client';
import type { Job } from '@shotyard/contracts';
import type { Command } from 'commander';
import { tell } from '../display/text.ts';
import { explained } from '../explain-problems.ts';
import { withConnection, type Connection } from '../instance/connection.ts';
import type { JobFile, Overrides } from '../job-file/job-file.ts';
import { awaitCompletion, showResult } from './job-outcome.ts';
import { dataOption, wholeNumber } from './options.ts';
import { HUNG_UP, stopSignal } from './stop-signal.ts';

interface Options extends Overrides {
  readonly data?: string;
  readonly json?: boolean;
}

async function submit(connection: Connection, file: JobFile): Promise<Job> {
  const idempotencyKey = randomUUID();
  // The server checks it.
  const document = file.document as unknown as JobDocument;
  try {
    return await connection.persist((client) => client.submit(document, { idempotencyKey }));
  } catch (error) {
    throw explained(error, (each) => file.explain(each));
  }
}

async function run(connection: Connection, file: JobFile, asJson: boolean): Promise<void> {
  for (const dataset of file.datasets.values()) await dataset.upload(connection);
  const stopped = stopSignal();
  const { id, warnings } = await submit(connection, file);
  for (const warning of warnings) tell(`Warning: ${warning}`);
  const completion = awaitCompletion(connection, id);
  const outcome = await Promise.race([completion, stopped]);
  if (outcome === HUNG_UP) {
    // A lost terminal is no wish to stop the job.
    process.exitCode = outcome;
  } else if (typeof outcome === 'number') {
    // A job that has just ended cannot be cancelled, and needs nothing more.
    await connection
      .once((client) => client.call('cancelJob', { id }))
      .catch((error) => {
        if (!(error instanceof ApiError && error.problem.status === 409)) throw error;
      });
    if (!(await completion)) tell(`\`shotyard retry ${id}\` goes on from its finished shards.`);
    process.exitCode = outcome;
  } else if (outcome) {
    const later = outcome.warnings.filter((warning) => !warnings.includes(warning));
    for (const warning of later) tell(`Warning: ${warning}`);
    await showResult(connection, outcome, asJson);
  }
}

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run a job file (JSON or YAML) or a circuit (OpenQASM), and show the result')
    .argument('<file>')
    .option('--json', 'print only the result, as JSON')
    .option('--backend <name>', "use this backend in place of the file's")
    .option('--shots <n>', "take this many shots in place of the file's", wholeNumber(1))
    .option('--seed <n>', "use this seed in place of the file's", wholeNumber(0))
    .addOption(dataOption())
    .action(async (path: string, options: Options) => {
      const { JobFile } = await import('../job-file/job-file.ts');
      const file = new JobFile(path, options);
      if (options.shots !== undefined) {
        const { checkTakesShots } = await import('../job-file/shots-flag.ts');
        checkTakesShots(file.document.program);
      }
      await withConnection({ data: options.data, computes: true }, (connection) =>
        run(connection, file, options.json ?? false),
      );
    });
}
