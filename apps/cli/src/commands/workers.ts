import { formatBytes } from '@shotyard/contracts';
import type { Command } from 'commander';
import { formatTable, print, printJson } from '../display/text.ts';
import { ask } from '../instance/connection.ts';
import { dataOption } from './options.ts';

const COLUMNS = ['id', 'host', 'cores', 'memory', 'steps', 'kernels', 'release', 'last seen'];

export function addWorkersCommand(program: Command): void {
  program
    .command('workers')
    .description('list the live workers')
    .option('--json', 'print JSON, with the backends of each')
    .addOption(dataOption())
    .action(async ({ data, json }: { data?: string; json?: boolean }) => {
      const workers = await ask({ data }, (client) => client.call('listWorkers'));
      if (json) return printJson(workers);
      const rows = workers.items.map((worker) => {
        const { id, host, cores, memoryBytes, steps, backends, release, seenAt } = worker;
        const kernels = [...new Set(Object.values(backends))].filter(Boolean).join();
        return [id, host, cores, formatBytes(memoryBytes), steps, kernels, release, seenAt];
      });
      await print(formatTable(COLUMNS, rows));
    });
}
