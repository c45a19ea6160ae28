import type { JobStatus } from '@shotyard/contracts';
import pg from 'pg';
import { connectionSettings } from './database.ts';

const CHANNEL = 'shotyard_jobs';
const RECONNECT_MS = 500;
/** A connection that only listens would never notice that it has gone silent, so it asks again. */
const PROBE_MS = 10_000;

/** For the RETURNING list of every statement that changes a job. It is sent on commit. */
export const ANNOUNCE = `pg_notify('${CHANNEL}', jobs.id || ' ' || jobs.attempt || ' ' || jobs.status || ' ' || jobs.shards_done || ' ' || jobs.shards_total)`;

/** A device is announced as if it were a job with this id, which no job can have. */
export const deviceTopic = (name: string): string => `device:${name}`;

/** For a RETURNING list: the device that this SQL names may have work to take. */
export const announceDevice = (name: string): string =>
  `pg_notify('${CHANNEL}', '${deviceTopic('')}' || ${name})`;

export interface JobState {
  readonly id: string;
  readonly attempt: number;
  readonly status: JobStatus;
  readonly shardsDone: number;
  readonly shardsTotal: number;
}

function parseState(payload: string): JobState {
  const [id, attempt, status, shardsDone, shardsTotal] = payload.split(' ');
  return {
    id,
    attempt: Number(attempt),
    status: status as JobStatus,
    shardsDone: Number(shardsDone),
    shardsTotal: Number(shardsTotal),
  };
}

/** Hears of changes to jobs. Those made while its connection is down are missed, so also poll. */
export class JobChanges {
  readonly #url: string;
  readonly #onChange: (state: JobState) => void;
  #client: pg.Client | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(url: string, onChange: (state: JobState) => void) {
    this.#url = url;
    this.#onChange = onChange;
  }

  async listen(): Promise<void> {
    const client = new pg.Client({ ...connectionSettings(this.#url), query_timeout: PROBE_MS });
    this.#client = client;
    const reconnect = (): void => {
      if (this.#client !== client) return;
      void this.close();
      this.#timer = setTimeout(() => void this.listen(), RECONNECT_MS);
    };
    client.on('error', reconnect);
    client.on('notification', ({ payload }) => this.#onChange(parseState(payload ?? '')));
    const subscribe = async (): Promise<void> => {
      await client.query(`LISTEN ${CHANNEL}`);
      if (this.#client !== client) return;
      this.#timer = setTimeout(() => void subscribe().catch(reconnect), PROBE_MS);
    };
    await client.connect().then(subscribe).catch(reconnect);
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    clearTimeout(this.#timer);
    await client?.end().catch(() => undefined);
  }
}
