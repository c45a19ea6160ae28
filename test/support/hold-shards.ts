import { sql } from './servers.ts';

/** The error's class is that of an outage, so the worker tries the shard again later. */
const INSTALL = `DO $$ BEGIN
  IF to_regclass('held') IS NOT NULL THEN RETURN; END IF;
  CREATE TABLE held AS SELECT 0 AS shards;
  CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS $hold$ BEGIN
    IF NEW.shards_total - NEW.shards_done < (SELECT shards FROM held) THEN
      RAISE insufficient_resources;
    END IF;
    RETURN NEW;
  END $hold$;
  CREATE TRIGGER hold BEFORE UPDATE ON jobs FOR EACH ROW
    WHEN (NEW.shards_done > OLD.shards_done AND OLD.shards_total > 1) EXECUTE FUNCTION hold();
END $$`;

/**
 * Keeps the last `count` shards of every job of several from finishing, until it is called with 0.
 * So a test finds its job unfinished, however fast the workers are and however slow the test is.
 */
export async function holdShards(databaseUrl: string, count: number): Promise<void> {
  await sql(databaseUrl, `${INSTALL}; UPDATE held SET shards = ${count}`);
}
