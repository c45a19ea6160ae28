import type { QueueAddress } from '@shotyard/scheduler';
import type { Api } from '../test/support/api.ts';
import { startPostgres, startRedis } from '../test/support/servers.ts';
import { inYard } from './measure.ts';

/** Gives `work` a new instance with its queue on Postgres, and then one with its queue on Redis. */
export async function onBothQueues(
  work: (api: Api, address: QueueAddress, backend: string) => Promise<void>,
): Promise<void> {
  for (const backend of ['Postgres', 'Redis']) {
    const postgres = await startPostgres();
    const redis = backend === 'Redis' ? await startRedis() : undefined;
    const address = { databaseUrl: postgres.url, redisUrl: redis?.url };
    await inYard(async (yard) => work((await yard.listen('serve'))[0], address, backend), {
      DATABASE_URL: address.databaseUrl,
      REDIS_URL: address.redisUrl,
    }).finally(() => Promise.all([postgres.stop(), redis?.stop()]));
  }
}
