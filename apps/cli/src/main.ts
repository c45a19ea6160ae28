#!/usr/bin/env node
import { inspect } from 'node:util';
import { ApiError, ConnectionError } from '@shotyard/client';
import { codeOf, packageVersion, SetupError, withoutSecrets } from '@shotyard/contracts';
import { Command, CommanderError } from 'commander';
import { addAgentCommands } from './commands/agent.ts';
import { addBackendsCommand } from './commands/backends.ts';
import { addBackupCommands } from './commands/backup.ts';
import { addCampaignCommands } from './commands/campaigns.ts';
import { addDatasetCommands } from './commands/datasets.ts';
import { addDeviceCommands } from './commands/devices.ts';
import { addEnvCommand } from './commands/env.ts';
import { addJobCommands } from './commands/jobs.ts';
import { addKeyCommands } from './commands/keys.ts';
import { addProjectCommands } from './commands/projects.ts';
import { addRunCommand } from './commands/run.ts';
import { addServerCommands } from './commands/servers.ts';
import { addWorkersCommand } from './commands/workers.ts';
import { print, tell } from './display/text.ts';
import { UsageError } from './usage-error.ts';

/** Says what went wrong, and gives the exit status: 2 for bad usage or input, otherwise 1. */
function report(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const isSystemError = error instanceof Error && 'syscall' in error;
  const expected = [UsageError, ApiError, ConnectionError, SetupError];
  if (isSystemError || expected.some((kind) => error instanceof kind))
    tell(withoutSecrets((error as Error).message));
  else console.error(withoutSecrets(inspect(error)));
  const refused = error instanceof ApiError && error.problem.status < 500;
  return refused || error instanceof UsageError ? 2 : 1;
}

// Node would print the error as it is, and a driver's may hold a URL with its password.
process.on('uncaughtException', (error) => process.exit(report(error)));

// A reader that has seen enough, such as `head`, is no fault. A full disk is.
process.stdout.on('error', (error: Error) => {
  if (codeOf(error) !== 'EPIPE') process.exitCode = report(error);
});

const program = new Command('shotyard')
  .description('A self-hosted runtime for quantum primitive jobs.')
  .version(packageVersion())
  .exitOverride();
addRunCommand(program);
addServerCommands(program);
addAgentCommands(program);
addJobCommands(program);
addCampaignCommands(program);
addDatasetCommands(program);
addBackendsCommand(program);
addEnvCommand(program);
addDeviceCommands(program);
addProjectCommands(program);
addKeyCommands(program);
addWorkersCommand(program);
addBackupCommands(program);

await program.parseAsync().catch((error) => (process.exitCode = report(error)));
await print('');
// A queue whose server is down would keep the process alive, trying to reconnect.
process.exit();
