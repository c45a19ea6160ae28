import { STANDARD_GATES } from '@shotyard/circuit';
import { loadPlugins, parseInput, pluginMethod, pluginName } from '@shotyard/contracts';
import { z } from 'zod';
import type { Backend } from '../backend.ts';
import { BUILT_IN_BACKENDS } from '../built-in-backends.ts';
import { pluginBackend } from './plugin-backend.ts';
import type { BackendPlugin } from './plugin.ts';

const pluginSchema = z.object({
  name: pluginName,
  description: z.string(),
  kind: z.enum(['simulator', 'device']).optional(),
  maxQubits: z.int().min(1),
  gates: z.array(z.enum([...STANDARD_GATES.keys()])),
  maxShots: z.int().min(1).optional(),
  options: z.record(z.string(), z.record(z.string(), z.unknown())).optional(),
  cost: pluginMethod.optional(),
  sample: pluginMethod,
});

/** The built-in backends, and those of the plugins that the operator lists with commas. */
export async function loadBackends(
  plugins: string = process.env.SHOTYARD_PLUGINS ?? '',
): Promise<readonly Backend[]> {
  const backends = [...BUILT_IN_BACKENDS];
  const taken = ['auto', ...backends.map(({ name }) => name)];
  const loaded = await loadPlugins('SHOTYARD_PLUGINS', plugins, taken, (plugin) => {
    parseInput(pluginSchema, plugin);
    return pluginBackend(plugin as BackendPlugin);
  });
  return [...backends, ...loaded];
}
