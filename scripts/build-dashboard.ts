// Bundles the dashboard, with the examples that its form offers and the licences of what it includes.
import { cpSync, globSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

function licencesOf(moduleIds: string[]): string {
  const folders = moduleIds.flatMap(
    (id) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? [],
  );
  const texts = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const name = folder.split('node_modules/').at(-1);
    if (!file) throw new Error(`The dashboard includes ${name}, which has no licence file.`);
    return `${name}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n\n`);
}

export async function buildDashboard(examplesPattern: string, folder: string): Promise<void> {
  const { output } = await build({
    input: { dashboard: 'apps/dashboard/src/main.tsx' },
    platform: 'browser',
    tsconfig: 'apps/dashboard/tsconfig.json',
    output: { dir: folder, format: 'esm', minify: true },
  });
  cpSync('apps/dashboard/public', folder, { recursive: true });
  const examples = globSync(examplesPattern)
    .sort()
    .map((path) => [path.replace('examples/', ''), readFileSync(path, 'utf8')]);
  writeFileSync(`${folder}/examples.json`, JSON.stringify(Object.fromEntries(examples)));
  const moduleIds = output.flatMap((chunk) => (chunk.type === 'chunk' ? chunk.moduleIds : []));
  writeFileSync(`${folder}/licences.txt`, licencesOf(moduleIds));
}
