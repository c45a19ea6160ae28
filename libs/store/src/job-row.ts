import type { BackendChoice, Job, JobError } from '@shotyard/contracts';
import type { Job as JobModel } from './generated/client.ts';

/** The release of a job that has yet to be read. Any worker may take it, and becomes its release. */
export const UNREAD = '';

/** The columns that a job's public form is made from. */
export const JOB_FIELDS = {
  id: true,
  serial: true,
  program: true,
  status: true,
  backend: true,
  backendChoices: true,
  seed: true,
  release: true,
  priority: true,
  maxSeconds: true,
  tags: true,
  metadata: true,
  campaignId: true,
  coordinates: true,
  sessionId: true,
  datasetIds: true,
  shardsDone: true,
  shardsTotal: true,
  warnings: true,
  error: true,
  createdAt: true,
  startedAt: true,
  finishedAt: true,
} as const;

export type JobRow = Pick<JobModel, keyof typeof JOB_FIELDS>;

/** The same for SQL, under Prisma's names. */
export const JOB_COLUMNS = Object.keys(JOB_FIELDS)
  .map(
    (field) => `${field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)} AS "${field}"`,
  )
  .join(', ');

export function toJob(row: JobRow): Job {
  return {
    id: row.id,
    program: row.program,
    status: row.status,
    backend: row.backend,
    backendChoices: row.backendChoices as BackendChoice[],
    seed: Number(row.seed),
    release: row.release,
    priority: row.priority,
    maxSeconds: row.maxSeconds,
    tags: row.tags,
    metadata: row.metadata as Job['metadata'],
    campaign: row.campaignId,
    coordinates: row.coordinates as Job['coordinates'],
    session: row.sessionId,
    datasets: row.datasetIds,
    progress: { done: row.shardsDone, total: Math.max(1, row.shardsTotal) },
    position: null,
    waitingFor: null,
    warnings: row.warnings as string[],
    error: row.error as JobError | null,
    createdAt: row.createdAt.toISOString(),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

export function chosenBackends(choices: readonly BackendChoice[]): string[] {
  return [...new Set(choices.map((choice) => choice.backend))];
}
