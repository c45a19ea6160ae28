-- AlterTable
ALTER TABLE "jobs" ADD COLUMN     "paused" BOOLEAN NOT NULL DEFAULT false;

-- CreateTable
CREATE TABLE "due_steps" (
    "job_id" TEXT NOT NULL,
    "index" INTEGER NOT NULL,
    "attempt" INTEGER NOT NULL,
    "stage" INTEGER NOT NULL,
    "project" TEXT NOT NULL,
    "priority" INTEGER NOT NULL,
    "serial" BIGINT NOT NULL,
    "release" TEXT NOT NULL,
    "backends" TEXT[],
    "memory_bytes" DOUBLE PRECISION NOT NULL,
    "parallel" BOOLEAN NOT NULL,
    "worker" TEXT,
    "leased_until" TIMESTAMPTZ(3),
    "losses" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "due_steps_pkey" PRIMARY KEY ("job_id","index")
);

-- CreateTable
CREATE TABLE "shares" (
    "project" TEXT NOT NULL,
    "served" DOUBLE PRECISION NOT NULL,
    "clock" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "shares_pkey" PRIMARY KEY ("project")
);

-- CreateTable
CREATE TABLE "projects" (
    "name" TEXT NOT NULL,
    "weight" DOUBLE PRECISION NOT NULL DEFAULT 1,
    "max_queued_jobs" INTEGER,
    "max_compute_seconds" DOUBLE PRECISION,
    "max_hardware_shots" DOUBLE PRECISION,
    "max_storage_bytes" DOUBLE PRECISION,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "projects_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "usage" (
    "project" TEXT NOT NULL,
    "day" DATE NOT NULL,
    "compute_seconds" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "hardware_shots" DOUBLE PRECISION NOT NULL DEFAULT 0,

    CONSTRAINT "usage_pkey" PRIMARY KEY ("project","day")
);

-- CreateIndex
CREATE INDEX "due_steps_project_priority_serial_index_idx" ON "due_steps"("project", "priority" DESC, "serial", "index");

-- AddForeignKey
ALTER TABLE "due_steps" ADD CONSTRAINT "due_steps_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Leases are renewed in place, and rows come and go by the thousand.
ALTER TABLE "due_steps" SET (fillfactor = 70, autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000);

-- Whoever changes a job, its due steps follow in the same transaction.
CREATE FUNCTION list_due_steps() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'UPDATE' THEN
        DELETE FROM due_steps WHERE job_id = NEW.id;
    END IF;
    IF NEW.paused OR NEW.status NOT IN ('queued', 'running') THEN
        RETURN NULL;
    END IF;
    INSERT INTO due_steps (job_id, attempt, stage, project, priority, serial, release, backends, index, memory_bytes, parallel)
    SELECT NEW.id, NEW.attempt, NEW.stage, NEW.project, NEW.priority, NEW.serial, NEW.release, NEW.chosen_backends, due.*
    FROM (
        SELECT -1, 0::float8, false WHERE NEW.shards_done = NEW.shards_total
        UNION ALL
        SELECT index, memory_bytes, parallel FROM shards
        WHERE NEW.shards_done < NEW.shards_total AND job_id = NEW.id AND stage = NEW.stage AND finished_at IS NULL
    ) due;
    RETURN NULL;
END $$;

CREATE TRIGGER job_added AFTER INSERT ON "jobs" FOR EACH ROW
WHEN (NEW.status IN ('queued', 'running')) EXECUTE FUNCTION list_due_steps();

CREATE TRIGGER job_moved_on AFTER UPDATE ON "jobs" FOR EACH ROW
WHEN (
    (OLD.status IN ('queued', 'running'), OLD.paused, OLD.attempt, OLD.stage, OLD.shards_done = OLD.shards_total)
    IS DISTINCT FROM
    (NEW.status IN ('queued', 'running'), NEW.paused, NEW.attempt, NEW.stage, NEW.shards_done = NEW.shards_total)
) EXECUTE FUNCTION list_due_steps();

UPDATE "jobs" SET attempt = attempt + 1 WHERE status IN ('queued', 'running');

INSERT INTO "projects" (name)
SELECT 'default' UNION SELECT project FROM "api_keys" UNION SELECT project FROM "jobs";
