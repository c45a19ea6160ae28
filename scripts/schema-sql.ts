// Prints the SQL that leads to prisma/schema.prisma, from the schema file named or from nothing.
// It uses Prisma's WebAssembly engine, since the native one is a download outside the registry.
import { readFileSync } from 'node:fs';
import { SchemaEngine, type DiffTarget } from '@prisma/schema-engine-wasm';

function schemaAt(path: string): DiffTarget {
  return { tag: 'schemaDatamodel', files: [{ path, content: readFileSync(path, 'utf8') }] };
}

const target = 'prisma/schema.prisma';
const [earlier] = process.argv.slice(2);

// The engine insists on a driver, which a difference between two files never uses.
const answer = (value: unknown): object => ({ ok: true, value });
const driver = {
  provider: 'postgres',
  adapterName: 'none',
  errorRegistry: { consumeError: () => undefined },
  connect: () => Promise.resolve(answer(driver)),
  getConnectionInfo: () => answer({ schemaName: 'public', supportsRelationJoins: false }),
  queryRaw: () => Promise.resolve(answer({ columnNames: [], columnTypes: [], rows: [] })),
  executeRaw: () => Promise.resolve(answer(0)),
  executeScript: () => Promise.resolve(answer(undefined)),
  dispose: () => Promise.resolve(answer(undefined)),
};
const engine = await SchemaEngine.new(
  { datamodels: [[target, readFileSync(target, 'utf8')]] },
  () => undefined,
  driver,
);
const { stdout } = await engine.diff({
  from: earlier ? schemaAt(earlier) : { tag: 'empty' },
  to: schemaAt(target),
  script: true,
  exitCode: null,
  filters: { externalTables: [], externalEnums: [] },
});
process.stdout.write(stdout ?? '');
