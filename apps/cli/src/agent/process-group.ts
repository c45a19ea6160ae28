// A driver leads a process group, so that whatever it starts ends with it.
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, SetupError } from '@shotyard/contracts';
import { statFields } from '../instance/processes.ts';

/** How long a driver has to put its instruments in order. */
export const GRACE_MS = 5000;

/** False if the group has no processes. */
export function signalGroup(group: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-group, signal);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return false;
    throw new SetupError(`The agent may not signal the driver (process ${group}). End it by hand.`);
  }
}

/** A dead process takes signals until it is reaped, which in a container may be never. */
function isAlive(group: number): boolean {
  if (!signalGroup(group, 0)) return false;
  if (process.platform !== 'linux') return true;
  return readdirSync('/proc')
    .filter(Number)
    .some((pid) => {
      const [state, , itsGroup] = statFields(Number(pid)) ?? [];
      return Number(itsGroup) === group && state !== 'Z';
    });
}

/** Resolves only when nothing of the group runs any more. */
export async function endGroup(group: number): Promise<void> {
  signalGroup(group, 'SIGTERM');
  for (const deadline = Date.now() + GRACE_MS; isAlive(group); await sleep(25)) {
    if (Date.now() > deadline) signalGroup(group, 'SIGKILL');
  }
}
