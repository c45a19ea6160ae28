import { keysOf } from '@shotyard/contracts';
import { PROGRAMS } from '@shotyard/programs';
import { UsageError } from '../usage-error.ts';

/** Refuses `--shots` for a program whose input has none. An unknown program is left to the server. */
export function checkTakesShots(name: unknown): void {
  const program = PROGRAMS.find((each) => each.name === name);
  if (!program) return;
  const keys = keysOf(program.input);
  if (keys.includes('shots')) return;
  const takes = keys.includes('precision') ? 'as many shots as its "precision" needs' : 'no shots';
  throw new UsageError(`--shots: The program "${program.name}" takes ${takes}.`);
}
