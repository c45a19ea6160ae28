import { connectionSettings } from '@shotyard/store';
import {
  createPostgresBackend,
  Queue,
  Worker,
  type ConnectionOptions,
  type Processor,
  type QueueOptions,
  type WorkerOptions,
} from 'bullmq';

export interface QueueAddress {
  readonly databaseUrl: string;
  /** Moves the queue from Postgres to Redis. */
  readonly redisUrl?: string;
}

/** A connection that owes an answer for this long has gone silent. BullMQ blocks for 10 s at most. */
const SILENCE_MS = 15_000;

/** The two backends have one interface, and differ in their types' parameters alone. */
function connect<T>(
  { databaseUrl, redisUrl }: QueueAddress,
  redisOptions: object,
  make: (connection: ConnectionOptions, backend?: never) => T,
): T {
  if (redisUrl) {
    const patience = { retryStrategy: () => 500, socketTimeout: SILENCE_MS };
    return make({ url: redisUrl, ...patience, ...redisOptions });
  }
  const connection = {
    ...connectionSettings(databaseUrl),
    migrate: true,
    idleTimeoutMillis: 300_000,
    // The queue can be rebuilt from the job tables, so its commits need not wait for the disk.
    options: '-c synchronous_commit=off',
  };
  return make(connection, createPostgresBackend as never);
}

export function openQueue<Data>(name: string, address: QueueAddress): Queue<Data> {
  const options: Omit<QueueOptions, 'connection'> = {
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    streams: { events: { maxLen: 100 } },
  };
  return connect(
    address,
    { enableOfflineQueue: false },
    (connection, backend) => new Queue<Data>(name, { ...options, connection }, backend),
  );
}

export function openWorker<Data>(
  name: string,
  address: QueueAddress,
  processor: Processor<Data>,
  options: Omit<WorkerOptions, 'connection'>,
): Worker<Data> {
  return connect(
    address,
    { maxRetriesPerRequest: null },
    (connection, backend) => new Worker<Data>(name, processor, { ...options, connection }, backend),
  );
}
