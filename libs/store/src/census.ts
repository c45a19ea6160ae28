import type { Database } from './database.ts';

export interface JobCount {
  readonly project: string;
  readonly status: string;
  readonly count: number;
}

export interface UnfinishedCount extends JobCount {
  /** Since the submission of the oldest of them that is not paused. */
  readonly oldestSeconds: number | null;
}

/** Ended jobs may be millions, so counting them may take only this share of the time. */
const COUNTING_SHARE = 0.01;

/** How much work there is, over all projects. */
export class Census {
  readonly #database: Database;
  #ended: Promise<JobCount[]> | undefined;
  #endedStaleAt = 0;

  constructor(database: Database) {
    this.#database = database;
  }

  unfinishedJobs(): Promise<UnfinishedCount[]> {
    return this.#database.query<UnfinishedCount>(
      `SELECT project, status, count(*)::int,
         extract(epoch FROM now() - min(created_at) FILTER (WHERE NOT paused))::float8 AS "oldestSeconds"
       FROM jobs WHERE status IN ('queued', 'running') GROUP BY project, status`,
    );
  }

  /** The more there are, the older the answer may be. */
  endedJobs(): Promise<JobCount[]> {
    const began = performance.now();
    if (this.#ended && began < this.#endedStaleAt) return this.#ended;
    this.#endedStaleAt = Infinity;
    this.#ended = this.#wholeTable(
      `SELECT project, status, count(*)::int FROM jobs
       WHERE status NOT IN ('queued', 'running') GROUP BY project, status`,
    );
    this.#ended.then(
      () => (this.#endedStaleAt = began + (performance.now() - began) / COUNTING_SHARE),
      () => (this.#endedStaleAt = 0),
    );
    return this.#ended;
  }

  dueSteps(): Promise<JobCount[]> {
    return this.#wholeTable(
      `SELECT project, CASE WHEN worker IS NOT NULL AND leased_until > now()
         THEN 'running' ELSE 'waiting' END AS status, count(*)::int
       FROM due_steps GROUP BY 1, 2`,
    );
  }

  #wholeTable(select: string): Promise<JobCount[]> {
    return this.#database.transaction(async (query) => {
      await query('SET LOCAL enable_seqscan = on');
      return query<JobCount>(select);
    });
  }
}
