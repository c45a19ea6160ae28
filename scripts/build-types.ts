// Writes the declarations of all that the package exports.
import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isolatedDeclarationSync } from 'rolldown/experimental';

const PUBLIC_FILES = [
  'libs/client/src/{public,client,errors,operations,generated/types}.ts',
  'libs/{engines,compiler}/src/plugins/plugin.ts',
];

const INDEX = `export * from './types/client/public.js';
export type * from './types/engines/plugins/plugin.js';
export type * from './types/compiler/plugins/plugin.js';
`;

export function buildTypes(folder: string): void {
  for (const path of globSync(PUBLIC_FILES)) {
    const { code, errors } = isolatedDeclarationSync(path, readFileSync(path, 'utf8'));
    if (errors.length > 0) throw new Error(`${path}: ${errors[0].message}`);
    const target = path.replace(/^libs\/(\w+)\/src\/(.*)\.ts$/, `${folder}/types/$1/$2.d.ts`);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, code.replace(/(from "\.[^"]*)\.ts"/g, '$1.js"'));
  }
  writeFileSync(`${folder}/index.d.ts`, INDEX);
}
