import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path inside the installed package, whether this code runs from its source or from a bundle. */
export function packagePath(...path: string[]): string {
  let directory = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(directory, 'package.json'))) {
    if (directory === dirname(directory)) throw new Error("Shotyard's package.json is missing.");
    directory = dirname(directory);
  }
  return join(directory, ...path);
}

export function packageVersion(): string {
  const manifest = readFileSync(packagePath('package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

/** The version, and a hash of the code that computes results, which the build writes down. */
export function releaseName(): string {
  return `${packageVersion()}+${readFileSync(packagePath('dist/science-hash'), 'utf8')}`;
}
