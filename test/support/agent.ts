import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '@shotyard/contracts';
import type { EmulatedOptions } from '@shotyard/programs';
import type { Api } from './api.ts';
import type { Command, Yard } from './shotyard.ts';

export interface AgentOptions {
  /** `lab` by default. An agent that is started again under a name has the same journal. */
  readonly name?: string;
  readonly emulated?: EmulatedOptions & { runSeconds?: number };
  /** Needed for `runs` and `hold`. */
  readonly watched?: boolean;
  /** Further keys of the device file. */
  readonly settings?: object;
}

export interface RunningAgent {
  readonly command: Command;
  readonly journal: string;
  /** What the driver has been given in all its lives, by its own count. */
  runs(): { id: string; pid: number }[];
  /** Keeps each run on the device from ending, until `release`. */
  hold(): void;
  release(): void;
}

/** `shotyard agent` before an emulated device. Resolves once the device is registered. */
export async function startAgent(
  yard: Yard,
  { url, key }: Pick<Api, 'url' | 'key'>,
  { name = 'lab', emulated = {}, watched = false, settings }: AgentOptions = {},
): Promise<RunningAgent> {
  const folder = join(yard.folder, `device-${name}`);
  const [file, log, hold] = ['device.yaml', 'runs.log', 'hold'].map((it) => join(folder, it));
  mkdirSync(folder, { recursive: true });
  appendFileSync(log, '');
  const scripts = ['test/support/watched-driver.ts', 'dist/emulated-driver.js'];
  const driver = watched
    ? {
        driver: [
          process.execPath,
          ...scripts.map((it) => packagePath(it)),
          JSON.stringify(emulated),
        ],
      }
    : { driver: 'emulated', emulated };
  writeFileSync(file, JSON.stringify({ name, journal: 'journal', ...driver, ...settings }));
  const command = yard.start(['agent', file], { SHOTYARD_URL: url, SHOTYARD_KEY: key });
  await command.printed(/is registered/);
  return {
    command,
    journal: join(folder, 'journal'),
    runs: () =>
      [...readFileSync(log, 'utf8').matchAll(/(\S+) (\d+)\n/g)].map(([, id, pid]) => {
        return { id, pid: Number(pid) };
      }),
    hold: () => writeFileSync(hold, ''),
    release: () => rmSync(hold, { force: true }),
  };
}
