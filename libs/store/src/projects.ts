import type { ProjectChange, ProjectInfo, ProjectRequest } from '@shotyard/contracts';
import type { Database } from './database.ts';
import type { Project } from './generated/client.ts';

/** The code of the error with which the database refuses jobs beyond `max_queued_jobs`. */
export const QUEUE_FULL = 'SY001';

function toInfo({ createdAt, ...project }: Project): ProjectInfo {
  return { ...project, createdAt: createdAt.toISOString() };
}

/** Projects, their settings, and what they hold. They are never deleted. */
export class Projects {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Nothing if the name is taken. */
  async create(data: ProjectRequest): Promise<ProjectInfo | undefined> {
    const { project } = this.#database.prisma;
    const [row] = await project.createManyAndReturn({ data, skipDuplicates: true });
    return row && toInfo(row);
  }

  async get(name: string): Promise<ProjectInfo | undefined> {
    const row = await this.#database.prisma.project.findUnique({ where: { name } });
    return row ? toInfo(row) : undefined;
  }

  async list(): Promise<ProjectInfo[]> {
    return (await this.#database.prisma.project.findMany({ orderBy: { name: 'asc' } })).map(toInfo);
  }

  async change(name: string, data: ProjectChange): Promise<ProjectInfo | undefined> {
    await this.#database.prisma.project.updateMany({ where: { name }, data });
    return this.get(name);
  }

  /** Those that are queued or running. Jobs that have ended are not looked at. */
  async queuedJobs(name: string): Promise<number> {
    const [{ count }] = await this.#database.query<{ count: number }>(
      `SELECT count(*)::int FROM jobs WHERE project = $1 AND status IN ('queued', 'running')`,
      [name],
    );
    return count;
  }

  /** Visits every job of the project, so no submission may wait for it. It reads lengths alone. */
  async storageBytes(name: string): Promise<number> {
    const ofJob = (table: string, column: string): string =>
      `(SELECT coalesce(sum(octet_length(${column})), 0) FROM ${table} WHERE job_id = jobs.id)`;
    const [{ bytes }] = await this.#database.query<{ bytes: number }>(
      `SELECT coalesce(sum(bytes), 0)::float8 AS bytes FROM (
         SELECT octet_length(document) + coalesce(octet_length(qiskit_note), 0)
           + ${ofJob('results', 'data')} + CASE
           WHEN status = 'completed' THEN 0 ELSE ${ofJob('partials', 'data')} END AS bytes
         FROM jobs WHERE project = $1
         UNION ALL SELECT octet_length(source) FROM circuits WHERE project = $1
         UNION ALL SELECT octet_length(template) + (
           SELECT coalesce(sum(octet_length(value)), 0) FROM campaign_values WHERE campaign_id = id
         ) FROM campaigns WHERE project = $1
         UNION ALL SELECT octet_length(circuits) + coalesce(octet_length(data), 0)
           FROM device_runs WHERE project = $1
         UNION ALL SELECT size FROM datasets WHERE project = $1
       ) held`,
      [name],
    );
    return bytes;
  }
}
