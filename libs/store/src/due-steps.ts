import { NO_WAIT, type Database } from './database.ts';
import { DEVICE_STANDING, type DeviceStanding } from './devices/device-standing.ts';
import type { Step } from './step.ts';
import { addUsage, OUT_OF_COMPUTE, OUT_OF_SHOTS } from './usage.ts';
import { SILENCE } from './workers.ts';

/** A dead worker's steps are due again after this long. */
export const LEASE_SECONDS = 8;

export interface Taker {
  readonly id: string;
  readonly release: string;
  readonly memoryBytes: number;
  readonly backends: readonly string[];
  /** Those of them whose shots count against a quota. */
  readonly devices?: readonly string[];
}

/** A step that one worker has for a while. That saves work, but nothing depends on it: see `Steps`. */
export interface Lease extends Step {
  readonly project: string;
  readonly memoryBytes: number;
  readonly parallel: boolean;
  /** How often a worker has vanished with it. */
  readonly losses: number;
  /** Its project's place in the fair share, which was the least of those with work. */
  readonly clock: number;
}

/** Why an unfinished job is not further on. */
export interface Standing {
  readonly jobId: string;
  /** Among the jobs of its project that have a step to be taken, from 1. Null if it was not counted. */
  readonly position: number | null;
  readonly inHand: boolean;
  readonly paused: boolean;
  readonly outOfCompute: boolean;
  readonly outOfShots: boolean;
  /** What its largest step takes. */
  readonly memoryBytes: number;
  readonly backends: readonly string[];
  readonly anyWorker: boolean;
  readonly workerWithBackends: boolean;
  readonly fittingWorker: boolean;
  readonly device: DeviceStanding | null;
}

const LEASE_END = `now() + interval '${LEASE_SECONDS} seconds'`;
const PRESENT = '(SELECT coalesce(max(clock), 0) FROM shares)';
const LIVE_WORKER = `SELECT FROM workers WHERE seen_at >= now() - ${SILENCE}`;
/** Any worker can compile for these, and put their shots together. */
const DEVICES = 'ARRAY(SELECT name FROM devices)';
const HAS_BACKENDS = `due.backends <@ (ARRAY(SELECT json_object_keys(workers.backends)) || ${DEVICES})`;
const FITS = `${HAS_BACKENDS} AND workers.memory_bytes >= due.memory_bytes`;

/**
 * Start-time fair queueing. A project's place is its core seconds over its weight, but never before
 * the present, so that one which has been idle comes first and yet has saved nothing up. The projects
 * with work are found by skipping through the index, and only the first that fits is locked.
 */
const LEASE = `
  WITH RECURSIVE waiting (project) AS (
    (SELECT project FROM due_steps ORDER BY project LIMIT 1)
    UNION ALL
    SELECT (SELECT project FROM due_steps WHERE project > waiting.project ORDER BY project LIMIT 1)
    FROM waiting WHERE project IS NOT NULL
  ), ranked AS MATERIALIZED (
    SELECT project, greatest(served, ${PRESENT}) + coalesce(owed.seconds, 0) / coalesce(weight, 1) AS clock,
      ${OUT_OF_SHOTS} AS out_of_shots
    FROM waiting
    LEFT JOIN shares USING (project)
    LEFT JOIN unnest($5::text[], $6::float8[]) AS owed (project, seconds) USING (project)
    LEFT JOIN projects ON name = project
    WHERE project IS NOT NULL AND NOT ${OUT_OF_COMPUTE}
    ORDER BY 2, served NULLS FIRST
  ), chosen AS MATERIALIZED (
    SELECT step.*, clock FROM ranked CROSS JOIN LATERAL (
      SELECT job_id, index FROM due_steps due
      WHERE due.project = ranked.project AND (leased_until > now()) IS NOT TRUE AND NOT paused
        AND memory_bytes <= $3 AND backends <@ ($4::text[] || ${DEVICES})
        AND NOT (out_of_shots AND index >= 0 AND backends && $7)
        AND (release = $2 OR NOT EXISTS (${LIVE_WORKER} AND workers.release = due.release AND ${FITS}))
      ORDER BY priority DESC, serial, index LIMIT 1 FOR UPDATE SKIP LOCKED
    ) step LIMIT 1
  )
  UPDATE due_steps due
  SET worker = $1, leased_until = ${LEASE_END}, losses = losses + ((worker <> $1) IS TRUE)::int
  WHERE job_id = (SELECT job_id FROM chosen) AND index = (SELECT index FROM chosen)
  RETURNING job_id AS "jobId", attempt, stage, nullif(index, -1) AS index, project,
    memory_bytes AS "memoryBytes", parallel, losses, (SELECT clock FROM chosen), ${NO_WAIT}`;

/** Finished steps lie at the head of the index, where every lease reads past them. Autovacuum comes once a minute. */
const VACUUM = 'VACUUM (SKIP_LOCKED, INDEX_CLEANUP ON, TRUNCATE false) due_steps';
const LEASES_A_VACUUM = 2000;

/** The line is read from its head to the last of the jobs, and for at most $3 steps. */
const STANDINGS = `
  WITH asked AS MATERIALIZED (
    SELECT id, priority, serial, paused, session_id, chosen_backends AS backends, own.*
    FROM jobs CROSS JOIN LATERAL (
      SELECT coalesce(max(memory_bytes), 0) AS memory_bytes, bool_or(leased_until > now()) IS TRUE AS in_hand
      FROM due_steps WHERE job_id = jobs.id
    ) own
    WHERE id = ANY($2) AND project || '' = $1 AND status::text IN ('queued', 'running')
  ), hindmost AS (
    SELECT priority, serial FROM asked ORDER BY priority, serial DESC LIMIT 1
  ), line AS MATERIALIZED (
    SELECT serial, row_number() OVER (ORDER BY priority DESC, serial)::int AS position FROM (
      SELECT DISTINCT priority, serial FROM (
        (SELECT priority, serial FROM due_steps
         WHERE project = $1 AND priority > (SELECT priority FROM hindmost) AND worker IS NULL
         ORDER BY priority DESC, serial)
        UNION ALL
        (SELECT priority, serial FROM due_steps
         WHERE project = $1 AND priority = (SELECT priority FROM hindmost)
           AND serial <= (SELECT serial FROM hindmost) AND worker IS NULL
         ORDER BY serial)
        LIMIT $3
      ) steps
    ) waiting
  )
  SELECT id AS "jobId", position, in_hand AS "inHand", paused, memory_bytes AS "memoryBytes", backends,
    EXISTS (SELECT FROM projects WHERE name = $1 AND ${OUT_OF_COMPUTE}) AS "outOfCompute",
    EXISTS (SELECT FROM projects WHERE name = $1 AND ${OUT_OF_SHOTS})
      AND (due.backends && ${DEVICES} OR EXISTS (${LIVE_WORKER} AND workers.devices && due.backends)) AS "outOfShots",
    EXISTS (${LIVE_WORKER}) AS "anyWorker",
    EXISTS (${LIVE_WORKER} AND ${HAS_BACKENDS}) AS "workerWithBackends",
    EXISTS (${LIVE_WORKER} AND ${FITS}) AS "fittingWorker", ${DEVICE_STANDING} AS device
  FROM asked due LEFT JOIN line USING (serial)`;

/**
 * Who does what next. No statement here waits for a step's row while it holds another, or touches a
 * job's row, so none can deadlock with the changes to jobs that add and remove steps. Leases are
 * lost in a crash of the database at no harm, so they do not wait for the disk.
 */
export class DueSteps {
  readonly #database: Database;
  #leases = 0;

  constructor(database: Database) {
    this.#database = database;
  }

  /**
   * The most deserving step that the worker can do. Another release's is left to a worker of that
   * release while one fits. `owed` has the core seconds that the worker has yet to `charge`.
   */
  async lease(taker: Taker, owed: ReadonlyMap<string, number>): Promise<Lease | undefined> {
    const { id, release, memoryBytes, backends, devices = [] } = taker;
    const debts = [[...owed.keys()], [...owed.values()]];
    const values = [id, release, memoryBytes, backends, ...debts, devices];
    const [lease] = await this.#database.plannedOnce(LEASE_SECONDS)<Lease>(LEASE, values);
    if (lease && ++this.#leases % LEASES_A_VACUUM === 0) {
      void this.#database.query(VACUUM).catch(() => undefined);
    }
    return lease;
  }

  /** On a silent connection, it gives up while there is still time for another try. */
  async renew(workerId: string, steps: readonly Step[]): Promise<void> {
    await this.#database.within(LEASE_SECONDS / 3)(
      `UPDATE due_steps SET leased_until = ${LEASE_END} WHERE (job_id, index) IN (
         SELECT job_id, index FROM unnest($2::text[], $3::int[]) AS held (job_id, index)
         JOIN due_steps due USING (job_id, index) WHERE worker = $1 FOR UPDATE OF due SKIP LOCKED
       ) RETURNING ${NO_WAIT}`,
      [workerId, steps.map(({ jobId }) => jobId), steps.map(({ index }) => index ?? -1)],
    );
  }

  /** Makes a step due again after a pause, for a worker with at least `memoryBytes`. */
  async handBack(
    workerId: string,
    { jobId, index, attempt, stage }: Step,
    { seconds = 0, memoryBytes = 0 },
  ): Promise<void> {
    await this.#database.query(
      `UPDATE due_steps SET worker = NULL, leased_until = now() + make_interval(secs => $4),
         memory_bytes = greatest(memory_bytes, $5)
       WHERE job_id = $2 AND index = $3 AND worker = $1 AND attempt = $6 AND stage = $7
       RETURNING ${NO_WAIT}`,
      [workerId, jobId, index ?? -1, seconds, memoryBytes, attempt, stage],
    );
  }

  /**
   * Adds to a project's usage, and moves it on in the fair share. Time that no other project wanted
   * puts it behind nobody.
   */
  async charge(project: string, coreSeconds: number, clock: number): Promise<void> {
    await this.#database.query(
      `WITH used AS (${addUsage('$1::text', '$2::float8', '0')}), bill AS (
         SELECT $2 / coalesce((SELECT weight FROM projects WHERE name = $1), 1) AS cost, ${PRESENT} AS present,
           EXISTS (SELECT FROM due_steps WHERE project < $1)
           OR EXISTS (SELECT FROM due_steps WHERE project > $1) AS contested
       )
       INSERT INTO shares (project, served, clock)
       SELECT $1, present + cost, CASE WHEN contested THEN $3 ELSE present + cost END FROM bill
       ON CONFLICT (project) DO UPDATE SET (served, clock) = (
         SELECT moved, CASE WHEN contested THEN greatest(shares.clock, $3) ELSE moved END
         FROM (SELECT greatest(shares.served, present) + cost AS moved, contested FROM bill) sums
       ) RETURNING ${NO_WAIT}`,
      [project, coreSeconds, clock],
    );
  }

  /** For those of a project's jobs that have not ended. */
  standings(project: string, jobIds: readonly string[], mostCounted?: number): Promise<Standing[]> {
    return this.#database.query<Standing>(STANDINGS, [project, jobIds, mostCounted]);
  }
}
