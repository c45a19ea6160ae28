import { existsSync } from 'node:fs';
import { resolve as resolvePath } from 'node:path';
import { pathToFileURL } from 'node:url';
import { STANDARD_GATES } from '@shotyard/circuit';
import { messageOf, parseInput, quoted, SetupError } from '@shotyard/contracts';
import { resolve as resolveModule } from 'import-meta-resolve';
import { z } from 'zod';
import type { Backend } from '../backend.ts';
import { BUILT_IN_BACKENDS } from '../built-in-backends.ts';
import { pluginBackend } from './plugin-backend.ts';
import type { BackendPlugin } from './plugin.ts';

const method = z.unknown().refine((value) => typeof value === 'function', 'Must be a function.');

const pluginSchema = z.object({
  name: z.string().regex(/^[a-z][a-z\d-]{0,63}$/, 'Must be lower-case letters, digits and dashes.'),
  description: z.string(),
  kind: z.enum(['simulator', 'device']).optional(),
  maxQubits: z.int().min(1),
  gates: z.array(z.enum([...STANDARD_GATES.keys()])),
  maxShots: z.int().min(1).optional(),
  options: z.record(z.string(), z.record(z.string(), z.unknown())).optional(),
  cost: method.optional(),
  sample: method,
});

/** A file, or else a package that is installed in the working directory or beside Shotyard. */
function locate(name: string): string {
  const isPath = /^[./]/.test(name) || (/\.[cm]?js$/.test(name) && existsSync(name));
  if (isPath) return pathToFileURL(resolvePath(name)).href;
  try {
    return resolveModule(name, pathToFileURL(resolvePath('index.js')).href);
  } catch {
    return name;
  }
}

async function loadModule(name: string): Promise<Backend[]> {
  const exported = ((await import(locate(name))) as { default?: unknown }).default;
  if (!exported) throw new Error('it has no default export');
  return [exported].flat().map((plugin) => {
    parseInput(pluginSchema, plugin);
    return pluginBackend(plugin as BackendPlugin);
  });
}

/**
 * The built-in backends, and those of the plugins that the operator lists with commas. This is the
 * only place where code is loaded by name, and nothing of a job ever reaches it.
 */
export async function loadBackends(
  plugins: string = process.env.SHOTYARD_PLUGINS ?? '',
): Promise<readonly Backend[]> {
  const backends = [...BUILT_IN_BACKENDS];
  const names = plugins.split(',').map((name) => name.trim());
  for (const name of new Set(names.filter(Boolean))) {
    try {
      for (const backend of await loadModule(name)) {
        const isTaken =
          backend.name === 'auto' || backends.some((one) => one.name === backend.name);
        if (isTaken) throw new Error(`the name ${quoted(backend.name)} is taken`);
        backends.push(backend);
      }
    } catch (error) {
      throw new SetupError(
        `Cannot load the plugin ${name} of SHOTYARD_PLUGINS: ${messageOf(error)}`,
      );
    }
  }
  return backends;
}
