import { loadPlugins, parseInput, pluginMethod, pluginName } from '@shotyard/contracts';
import { z } from 'zod';
import type { SynthesisPlugin } from './plugin.ts';

const pluginSchema = z.object({
  name: pluginName,
  gates: z.array(z.string()).min(1),
  minQubits: z.int().min(1).optional(),
  maxQubits: z.int().min(1).optional(),
  synthesize: pluginMethod,
});

/** The plugins that the operator lists with commas. */
export function loadSynthesisPlugins(
  modules: string = process.env.SHOTYARD_SYNTHESIS ?? '',
): Promise<readonly SynthesisPlugin[]> {
  return loadPlugins('SHOTYARD_SYNTHESIS', modules, [], (plugin) => {
    parseInput(pluginSchema, plugin);
    return plugin as SynthesisPlugin;
  });
}
