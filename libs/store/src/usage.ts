import type { UsageReport } from '@shotyard/contracts';
import type { Database } from './database.ts';

const TODAY = `(now() AT TIME ZONE 'UTC')::date`;

/** For a row of `projects`, or for none: it has used up this month's seconds. */
export const OUT_OF_COMPUTE = `(projects.max_compute_seconds IS NOT NULL AND projects.max_compute_seconds <= (
  SELECT coalesce(sum(compute_seconds), 0) FROM usage
  WHERE usage.project = projects.name AND day >= date_trunc('month', ${TODAY})::date))`;

/** What projects have used, day by day. */
export class Usage {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async add(
    project: string,
    { computeSeconds = 0, hardwareShots = 0 }: { computeSeconds?: number; hardwareShots?: number },
  ): Promise<void> {
    await this.#database.query(
      `INSERT INTO usage (project, day, compute_seconds, hardware_shots) VALUES ($1, ${TODAY}, $2, $3)
       ON CONFLICT (project, day) DO UPDATE
       SET compute_seconds = usage.compute_seconds + $2, hardware_shots = usage.hardware_shots + $3`,
      [project, computeSeconds, hardwareShots],
    );
  }

  /** `month` is such as `2026-01`. */
  async ofMonth(
    project: string,
    month = new Date().toISOString().slice(0, 7),
  ): Promise<Pick<UsageReport, 'month' | 'computeSeconds' | 'hardwareShots' | 'days'>> {
    const days = await this.#database.query<UsageReport['days'][number]>(
      `SELECT to_char(day, 'YYYY-MM-DD') AS day, compute_seconds AS "computeSeconds",
         hardware_shots AS "hardwareShots"
       FROM usage WHERE project = $1 AND day >= $2::date AND day < $2::date + interval '1 month'
       ORDER BY usage.day`,
      [project, `${month}-01`],
    );
    const total = (what: 'computeSeconds' | 'hardwareShots'): number =>
      days.reduce((sum, day) => sum + day[what], 0);
    return {
      month,
      computeSeconds: total('computeSeconds'),
      hardwareShots: total('hardwareShots'),
      days,
    };
  }
}
