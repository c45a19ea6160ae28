import { loadSynthesisPlugins, type SynthesisPlugin } from '@shotyard/compiler';
import type { DeviceDescription } from '@shotyard/contracts';
import { loadBackends, type Backend } from '@shotyard/engines';
import { deviceBackend } from './devices/device-backend.ts';
import type { TakeShots } from './devices/sample-rows.ts';

/** What is built in, and what the operator has added to this process. */
export interface Installed {
  readonly backends: readonly Backend[];
  readonly synthesis: readonly SynthesisPlugin[];
}

export async function loadInstalled(): Promise<Installed> {
  return { backends: await loadBackends(), synthesis: await loadSynthesisPlugins() };
}

const takeNone: TakeShots = () => {
  throw new Error('A device was asked for shots before the job ran.');
};

/** The backends for one job. */
export function withDevices(
  { backends, synthesis }: Installed,
  devices: Readonly<Record<string, DeviceDescription>>,
  take = takeNone,
): Backend[] {
  const added = Object.entries(devices)
    .filter(([name]) => !backends.some((backend) => backend.name === name))
    .map(([name, device]) => deviceBackend(name, device, take, synthesis));
  return [...backends, ...added];
}
