import type { UsageReport } from '@shotyard/contracts';
import type { Database } from './database.ts';

const TODAY = `(now() AT TIME ZONE 'UTC')::date`;

const usedUp = (
  what: string,
): string => `(projects.max_${what} IS NOT NULL AND projects.max_${what} <= (
  SELECT coalesce(sum(${what}), 0) FROM usage
  WHERE usage.project = projects.name AND day >= date_trunc('month', ${TODAY})::date))`;

/** For a row of `projects`, or for none: it has used up this month's quota. */
export const OUT_OF_COMPUTE = usedUp('compute_seconds');
export const OUT_OF_SHOTS = usedUp('hardware_shots');

/** The statement that adds to today's usage. Its arguments are SQL. */
export const addUsage = (project: string, seconds: string, shots: string): string => `
  INSERT INTO usage (project, day, compute_seconds, hardware_shots)
  VALUES (${project}, ${TODAY}, ${seconds}, ${shots})
  ON CONFLICT (project, day) DO UPDATE
  SET compute_seconds = usage.compute_seconds + excluded.compute_seconds,
    hardware_shots = usage.hardware_shots + excluded.hardware_shots`;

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
    const values = [project, computeSeconds, hardwareShots];
    await this.#database.query(addUsage('$1', '$2', '$3'), values);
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
