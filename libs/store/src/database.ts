import { createHash } from 'node:crypto';
import { PrismaPg } from '@prisma/adapter-pg';
import { codeOf, messageOf } from '@shotyard/contracts';
import pg from 'pg';
import { PrismaClient } from './generated/client.ts';

/** Runs one statement and gives its rows. */
export type Query = <Row = unknown>(text: string, values?: unknown[]) => Promise<Row[]>;

/** For a RETURNING list: the commit does not wait for the disk, so a crash of Postgres may undo it. */
export const NO_WAIT = `set_config('synchronous_commit', 'off', true)`;

/** Gives the function that adds a value to a statement's `values`, and names its place, such as `$3`. */
export function placesIn(values: unknown[]): (value: unknown) => string {
  return (value) => `$${values.push(value)}`;
}

/** A connection may go silent without closing, as after a failover. Nothing waits on it for ever. */
export function connectionSettings(url: string): pg.ClientConfig {
  return {
    connectionString: url,
    connectionTimeoutMillis: 10_000,
    query_timeout: 30_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

const statementNames = new Map<string, string>();

/** Statements are prepared once a connection: planning takes longer than running most of them. */
function queryOn(client: pg.Pool | pg.PoolClient, seconds?: number): Query {
  const limit = seconds && { query_timeout: 1000 * seconds };
  return async <Row>(text: string, values: unknown[] = []) => {
    let name = statementNames.get(text);
    if (name === undefined) {
      name = createHash('sha256').update(text).digest('hex').slice(0, 32);
      statementNames.set(text, name);
    }
    return (await client.query({ name, text, values, ...limit })).rows as Row[];
  };
}

/** Connections go silent together, and each would otherwise be found out by a wait of its own. */
function dropIdleConnections(pool: pg.Pool): void {
  for (let left = pool.idleCount; left > 0; left--) {
    pool.connect().then(
      (client) => client.release(true),
      () => undefined,
    );
  }
}

/** A plan is kept, and one made while a table was empty would scan or sort it when it has filled up. */
const PLANNING = 'SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off';

function openPool(url: string, max: number, settings = PLANNING): pg.Pool {
  const pool = new pg.Pool({
    ...connectionSettings(url),
    max,
    idleTimeoutMillis: 300_000,
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg awaits it, though its types do not say so.
    onConnect: async (client) => void (await client.query(settings)),
  });
  // A broken connection fails the query that is using it, or is dropped from the pool if idle.
  pool.on('error', () => undefined);
  pool.on('connect', (client) => client.on('error', () => undefined));
  return pool;
}

/** Prisma serves plain reads and writes. SQL serves what must be atomic or is on a job's path. */
export class Database {
  readonly pool: pg.Pool;
  readonly prisma: PrismaClient;
  readonly query: Query;
  readonly #keepingPlans: pg.Pool;

  private constructor(url: string, pool: pg.Pool, schema: string) {
    this.pool = pool;
    this.#keepingPlans = openPool(url, 1, `${PLANNING}; SET plan_cache_mode = force_generic_plan`);
    const pools = [pool, this.#keepingPlans];
    for (const each of pools) {
      each.on('release', (error) => {
        if (error && /query read timeout/i.test(messageOf(error)))
          pools.forEach(dropIdleConnections);
      });
    }
    this.prisma = new PrismaClient({ adapter: new PrismaPg(pool, { schema }) });
    this.query = queryOn(pool);
  }

  static async connect(url: string): Promise<Database> {
    const pool = openPool(url, 10);
    // SQL follows the user's search path, and Prisma must be told where that leads.
    const [{ schema }] = await queryOn(pool)<{ schema: string }>(
      'SELECT current_schema() AS schema',
    );
    return new Database(url, pool, schema);
  }

  /** For statements whose answer is of no use after this long. One that is given up may still happen. */
  within(seconds: number): Query {
    return queryOn(this.pool, seconds);
  }

  /**
   * Like `within`, on one further connection. Once a table has grown, Postgres may otherwise plan a
   * statement anew for every call, which for a lease takes three times as long as running it.
   */
  plannedOnce(seconds: number): Query {
    return queryOn(this.#keepingPlans, seconds);
  }

  async transaction<T>(work: (query: Query, client: pg.PoolClient) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    try {
      // A frozen process must not hold its rows for ever.
      await client.query("BEGIN; SET LOCAL idle_in_transaction_session_timeout = '30s'");
      const result = await work(queryOn(client), client);
      await client.query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      client.release(error instanceof Error ? error : true);
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await Promise.all([this.pool.end(), this.#keepingPlans.end()]);
  }
}

/** Socket errors; SQLSTATE classes 08 (connection), 53 (resources) and 57P (shutdown); Prisma's. */
const UNAVAILABLE =
  /^(E(CONN\w+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|(HOST|NET)(UNREACH|DOWN)|ADDRNOTAVAIL|NOENT)|08...|53...|57P0.|P10(01|02|08|17)|P2024|P2037)$/;

/** Whether an error means that Postgres is out of reach, so that the same call may work later. */
export function isUnavailable(error: unknown): boolean {
  return (
    UNAVAILABLE.test(String(codeOf(error))) ||
    /connection (terminated|error)|timeout exceeded|query read timeout|database system is|terminating connection/i.test(
      messageOf(error),
    )
  );
}
