import { Option, type Command } from 'commander';
import { print } from '../display/text.ts';
import { Connection } from '../instance/connection.ts';
import { qiskitEnvironment } from '../qiskit-environment.ts';
import { dataOption } from './options.ts';

/** Each line ends in a semicolon, so that they also work once a shell has joined them. */
const EXPORTS = {
  sh: (name: string, value: string) => `export ${name}='${value.replaceAll("'", "'\\''")}';`,
  fish: (name: string, value: string) => `set -gx ${name} '${value.replace(/['\\]/g, '\\$&')}';`,
  // PowerShell takes curly quotes for straight ones.
  powershell: (name: string, value: string) =>
    `$env:${name} = '${value.replace(/['\u2018-\u201b]/g, '$&$&')}';`,
};

interface Options {
  readonly data?: string;
  readonly shell: keyof typeof EXPORTS;
}

export function addEnvCommand(program: Command): void {
  program
    .command('env')
    .description('point the Qiskit client here: eval "$(shotyard env)"')
    .addOption(new Option('--shell <shell>').choices(Object.keys(EXPORTS)).default('sh'))
    .addOption(dataOption())
    .action(async ({ data, shell }: Options) => {
      const connection = new Connection(data, false);
      const client = connection.toRunning();
      // Variables that would not work are not printed.
      await client.call('listJobs', { limit: 1 });
      const variables = qiskitEnvironment(client.url, connection.runningAddress().key);
      const lines = Object.entries(variables).map(([name, value]) => EXPORTS[shell](name, value));
      await print(`${lines.join('\n')}\n`);
    });
}
