// Generates the database's and the API's clients and bundles the product into dist/, unless that is up to date.
// `npx shotyard` runs this each time, so the tools are loaded only if there is work for them.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, globSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';

const EXAMPLES = 'examples/{,campaigns/,parts/}*.{json,yaml,qasm,csv,txt}';
const OPENAPI = 'docs/openapi.json';
const API_CLIENT = 'libs/client/src/generated';

const SCIENCE =
  'libs/{linalg,quantum,circuit,formats,datasets,compiler,engines,programs}/src/**/!(*.spec).{ts,cc,h}';

function hashOf(patterns: string[]): string {
  const hash = createHash('sha256');
  for (const path of globSync(patterns, { exclude: ['**/testing'] }).sort()) {
    hash.update(`\0${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** Runs `make` unless `folder` was last made from these very files. */
async function refresh(folder: string, patterns: string[], make: () => unknown): Promise<void> {
  const stamp = hashOf([...patterns, 'package-lock.json', 'scripts/{build*,generate-client}.ts']);
  const stampFile = `${folder}/.stamp`;
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;
  rmSync(folder, { recursive: true, force: true });
  await make();
  writeFileSync(stampFile, stamp);
}

function generatePrismaClient(): void {
  // Generating needs no schema engine, and naming any program as one stops its download.
  const env = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  execFileSync(process.execPath, ['node_modules/prisma/build/index.js', 'generate'], {
    env: { ...process.env, ...env },
    stdio: 'pipe',
  });
}

async function bundle(): Promise<void> {
  const { build } = await import('rolldown');
  const { buildDashboard } = await import('./build-dashboard.ts');
  const { buildTypes } = await import('./build-types.ts');
  await build({
    input: {
      index: 'libs/client/src/public.ts',
      shotyard: 'apps/cli/src/main.ts',
      install: 'apps/cli/src/install.ts',
      'emulated-driver': 'apps/cli/src/agent/emulated-driver.ts',
      reader: 'apps/gateway/src/reading/thread.ts',
      compute: 'apps/worker/src/compute/main.ts',
    },
    platform: 'node',
    tsconfig: 'tsconfig.json',
    transform: { target: 'node20.19' },
    external: (id) => !/^(\.|\0|@shotyard\/|@oxc-project\/)/.test(id) && !isAbsolute(id),
    output: { dir: 'dist', format: 'esm', chunkFileNames: 'chunks/[name]-[hash].js' },
  });
  chmodSync('dist/shotyard.js', 0o755);
  buildTypes('dist');
  await buildDashboard(EXAMPLES, 'dist/dashboard');
  writeFileSync('dist/science-hash', hashOf([SCIENCE]).slice(0, 8));
}

await refresh('libs/store/src/generated', ['prisma/schema.prisma'], generatePrismaClient);
await refresh(API_CLIENT, [OPENAPI], async () => {
  const { generateClient } = await import('./generate-client.ts');
  await generateClient(OPENAPI, API_CLIENT);
});
const SOURCES = [
  '{apps,libs}/*/src/**/!(*.spec).{ts,tsx}',
  'apps/dashboard/public/*',
  'tsconfig*.json',
];
await refresh('dist', [...SOURCES, SCIENCE, EXAMPLES], bundle);
