import { existsSync } from 'node:fs';
import { resolve as resolvePath } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { quoted } from './input-error.ts';
import { messageOf, SetupError } from './setup-error.ts';

export const pluginName = z
  .string()
  .regex(/^[a-z][a-z\d-]{0,63}$/, 'Must be lower-case letters, digits and dashes.');

export const pluginMethod = z
  .unknown()
  .refine((value) => typeof value === 'function', 'Must be a function.');

/** A file, or else a package that is installed in the working directory or beside Shotyard. */
async function locate(name: string): Promise<string> {
  const isPath = /^[./]/.test(name) || (/\.[cm]?js$/.test(name) && existsSync(name));
  if (isPath) return pathToFileURL(resolvePath(name)).href;
  const { resolve } = await import('import-meta-resolve');
  try {
    return resolve(name, pathToFileURL(resolvePath('index.js')).href);
  } catch {
    return name;
  }
}

/**
 * What the modules that the operator lists in `variable`, with commas, export by default. This is
 * the only place where code is loaded by name, and nothing of a job ever reaches it.
 */
export async function loadPlugins<Plugin extends { readonly name: string }>(
  variable: string,
  list: string,
  reservedNames: readonly string[],
  read: (exported: unknown) => Plugin,
): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  const taken = new Set(reservedNames);
  const modules = list.split(',').map((name) => name.trim());
  for (const name of new Set(modules.filter(Boolean))) {
    try {
      const exported = ((await import(await locate(name))) as { default?: unknown }).default;
      if (!exported) throw new Error('it has no default export');
      for (const plugin of [exported].flat().map((one) => read(one))) {
        if (taken.has(plugin.name)) throw new Error(`the name ${quoted(plugin.name)} is taken`);
        taken.add(plugin.name);
        plugins.push(plugin);
      }
    } catch (error) {
      throw new SetupError(`Cannot load the plugin ${name} of ${variable}: ${messageOf(error)}`);
    }
  }
  return plugins;
}
