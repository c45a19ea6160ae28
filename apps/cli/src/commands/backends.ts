import type { Command } from 'commander';
import { formatTable, print, printJson } from '../display/text.ts';
import { ask } from '../instance/connection.ts';
import { dataOption } from './options.ts';

export function addBackendsCommand(program: Command): void {
  program
    .command('backends')
    .description('list the backends')
    .option('--json', 'print JSON, with abilities and options')
    .addOption(dataOption())
    .action(async ({ data, json }: { data?: string; json?: boolean }) => {
      const backends = await ask({ data, computes: true }, (client) => client.call('listBackends'));
      if (json) return printJson(backends);
      const rows = backends.items.map(({ name, state, kernel, limits, queueLength }) => {
        return [name, state, kernel ?? '', limits.maxQubits, queueLength];
      });
      await print(formatTable(['name', 'state', 'kernel', 'qubits', 'queue'], rows));
    });
}
