import type { Command } from 'commander';
import { tell } from '../display/text.ts';
import { wholeNumber } from './options.ts';

export function withPaging(command: Command): Command {
  return command
    .option('--limit <n>', 'how many to list', wholeNumber(1, 1000), 20)
    .option('--cursor <cursor>', 'go on from an earlier list');
}

export function tellOfNextPage({ next }: { next: string | null }): void {
  if (next) tell(`There are more: add --cursor ${next}`);
}
