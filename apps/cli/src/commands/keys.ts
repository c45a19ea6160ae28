import { ROLES, type Role } from '@shotyard/contracts';
import { Option, type Command } from 'commander';
import { formatTable, print, printJson, tell } from '../display/text.ts';
import { askOnce } from '../instance/connection.ts';
import { dataOption } from './options.ts';

interface Options {
  readonly data?: string;
  readonly json?: boolean;
  readonly role: Role;
}

export function addKeyCommands(program: Command): void {
  const keys = program.command('keys').description('list, create and revoke API keys');

  keys
    .command('list', { isDefault: true })
    .description('list the keys')
    .option('--json', 'print JSON')
    .addOption(dataOption())
    .action(async (options: Options) => {
      const answer = await askOnce(options, (client) => client.call('listKeys'));
      if (options.json) return printJson(answer);
      const rows = answer.items.map(({ id, project, role, createdAt, revokedAt }) => {
        return [id, project, role, createdAt, revokedAt ?? ''];
      });
      await print(formatTable(['id', 'project', 'role', 'created', 'revoked'], rows));
    });

  keys
    .command('create <project>')
    .description('make a key for a project, and print it')
    .addOption(new Option('--role <role>').choices(ROLES).default('member'))
    .option('--json', 'print JSON')
    .addOption(dataOption())
    .action(async (project: string, options: Options) => {
      const made = await askOnce(options, (client) =>
        client.call('createKey', { body: { project, role: options.role } }),
      );
      if (options.json) return printJson(made);
      tell(`Key ${made.id} is shown only this once:`);
      await print(`${made.key}\n`);
    });

  keys
    .command('revoke <id>')
    .description('stop a key from working')
    .addOption(dataOption())
    .action(async (id: string, options: Options) => {
      await askOnce(options, (client) => client.call('revokeKey', { id }));
      await print(`Key ${id} is revoked.\n`);
    });
}
