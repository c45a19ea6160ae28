import { spawnSync } from 'node:child_process';
import { readIfPresent } from './private-file.ts';

function askPs(pid: number, column: string): string {
  const { stdout } = spawnSync('ps', ['-ww', '-o', `${column}=`, '-p', String(pid)]);
  return String(stdout ?? '').trim();
}

/** On Linux, those of /proc/PID/stat after the command's name, which may hold spaces and brackets. */
export function statFields(pid: number): string[] | undefined {
  const stat = readIfPresent(`/proc/${pid}/stat`);
  return stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
}

/** Tells a live process from any other that has had its id. Nothing if it is not alive. */
export function birthmark(pid: number): string | undefined {
  if (process.platform !== 'linux') return askPs(pid, 'lstart') || undefined;
  const fields = statFields(pid);
  if (!fields || fields[0] === 'Z') return undefined;
  const startTime = fields[19];
  return `${readIfPresent('/proc/sys/kernel/random/boot_id')?.trim()} ${startTime}`;
}

/** Empty if the process is not alive. */
export function commandLine(pid: number): string {
  if (process.platform !== 'linux') return askPs(pid, 'args');
  return readIfPresent(`/proc/${pid}/cmdline`) ?? '';
}
