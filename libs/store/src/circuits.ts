import { createHash } from 'node:crypto';
import type { CircuitSummary, InlineCircuit, StoredCircuit } from '@shotyard/contracts';
import type { Database } from './database.ts';
import type { Circuit } from './generated/client.ts';

function toStoredCircuit({ id, source, summary, createdAt }: Circuit): StoredCircuit {
  return {
    id,
    ...(summary as CircuitSummary),
    circuit: JSON.parse(source) as InlineCircuit,
    createdAt: createdAt.toISOString(),
  };
}

const idOf = (source: string): string => createHash('sha256').update(source).digest('hex');

/** Circuits, stored once in each project by content. They never change. */
export class Circuits {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** `source` is the JSON text of an inline circuit. */
  async add(project: string, source: string, summary: CircuitSummary): Promise<StoredCircuit> {
    const { circuit } = this.#database.prisma;
    const id = idOf(source);
    await circuit.createMany({ data: { project, id, source, summary }, skipDuplicates: true });
    const where = { project_id: { project, id } };
    return toStoredCircuit(await circuit.findUniqueOrThrow({ where }));
  }

  async get(project: string, id: string): Promise<StoredCircuit | undefined> {
    const where = { project_id: { project, id } };
    const row = await this.#database.prisma.circuit.findUnique({ where });
    return row ? toStoredCircuit(row) : undefined;
  }

  async has(project: string, source: string): Promise<boolean> {
    return (
      (await this.#database.prisma.circuit.count({ where: { project, id: idOf(source) } })) > 0
    );
  }

  /** The size in bytes of the sources of those of the circuits that exist. */
  async totalSize(project: string, ids: readonly string[]): Promise<number> {
    const [{ bytes }] = await this.#database.query<{ bytes: number }>(
      `SELECT coalesce(sum(octet_length(source)), 0)::float8 AS bytes FROM circuits
       WHERE project = $1 AND id = ANY($2)`,
      [project, ids],
    );
    return bytes;
  }

  /** The sources of those of the circuits that exist, by id. */
  async sources(project: string, ids: readonly string[]): Promise<Record<string, string>> {
    const rows = await this.#database.prisma.circuit.findMany({
      where: { project, id: { in: [...ids] } },
      select: { id: true, source: true },
    });
    return Object.fromEntries(rows.map(({ id, source }) => [id, source]));
  }
}
