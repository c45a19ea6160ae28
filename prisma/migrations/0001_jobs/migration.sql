-- CreateEnum
CREATE TYPE "job_status" AS ENUM ('queued', 'running', 'completed', 'failed', 'cancelled');

-- CreateTable
CREATE TABLE "jobs" (
    "id" TEXT NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "project" TEXT NOT NULL,
    "program" TEXT NOT NULL,
    "backend" TEXT NOT NULL,
    "chosen_backends" TEXT[],
    "backend_choices" JSON NOT NULL,
    "warnings" JSON NOT NULL,
    "seed" BIGINT NOT NULL,
    "priority" INTEGER NOT NULL,
    "max_seconds" DOUBLE PRECISION,
    "tags" TEXT[],
    "metadata" JSON NOT NULL,
    "document" TEXT NOT NULL,
    "circuit_ids" TEXT[],
    "memory_bytes" DOUBLE PRECISION NOT NULL,
    "release" TEXT NOT NULL,
    "idempotency_key" TEXT,
    "document_hash" TEXT,
    "status" "job_status" NOT NULL DEFAULT 'queued',
    "attempt" INTEGER NOT NULL DEFAULT 1,
    "stage" INTEGER NOT NULL DEFAULT 0,
    "shards_done" INTEGER NOT NULL DEFAULT 0,
    "shards_total" INTEGER NOT NULL DEFAULT 0,
    "error" JSON,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "started_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "jobs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "shards" (
    "job_id" TEXT NOT NULL,
    "stage" INTEGER NOT NULL,
    "index" INTEGER NOT NULL,
    "task" BYTEA NOT NULL,
    "memory_bytes" DOUBLE PRECISION NOT NULL,
    "parallel" BOOLEAN NOT NULL,
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "shards_pkey" PRIMARY KEY ("job_id","stage","index")
);

-- CreateTable
CREATE TABLE "partials" (
    "job_id" TEXT NOT NULL,
    "stage" INTEGER NOT NULL,
    "index" INTEGER NOT NULL,
    "piece" INTEGER NOT NULL,
    "data" BYTEA NOT NULL,

    CONSTRAINT "partials_pkey" PRIMARY KEY ("job_id","stage","index","piece")
);

-- CreateTable
CREATE TABLE "results" (
    "job_id" TEXT NOT NULL,
    "format" TEXT NOT NULL,
    "piece" INTEGER NOT NULL,
    "data" BYTEA NOT NULL,

    CONSTRAINT "results_pkey" PRIMARY KEY ("job_id","format","piece")
);

-- CreateTable
CREATE TABLE "circuits" (
    "project" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "source" TEXT NOT NULL,
    "summary" JSON NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "circuits_pkey" PRIMARY KEY ("project","id")
);

-- CreateTable
CREATE TABLE "api_keys" (
    "id" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "project" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "workers" (
    "id" TEXT NOT NULL,
    "memory_bytes" DOUBLE PRECISION NOT NULL,
    "release" TEXT NOT NULL,
    "backends" JSON NOT NULL,
    "seen_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "workers_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "jobs_project_serial_idx" ON "jobs"("project", "serial");

-- CreateIndex
CREATE INDEX "jobs_status_serial_idx" ON "jobs"("status", "serial");

-- CreateIndex
CREATE UNIQUE INDEX "jobs_project_idempotency_key_key" ON "jobs"("project", "idempotency_key");

-- CreateIndex
CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys"("hash");

-- AddForeignKey
ALTER TABLE "shards" ADD CONSTRAINT "shards_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "partials" ADD CONSTRAINT "partials_job_id_stage_index_fkey" FOREIGN KEY ("job_id", "stage", "index") REFERENCES "shards"("job_id", "stage", "index") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "results" ADD CONSTRAINT "results_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;
-- Compressing these costs more time than most jobs take to run.
ALTER TABLE "jobs" ALTER COLUMN "document" SET STORAGE EXTERNAL;
ALTER TABLE "partials" ALTER COLUMN "data" SET STORAGE EXTERNAL;

-- Postgres's own compression takes longer than many jobs do. Use LZ4, or none on a server without it.
DO $$
DECLARE
    place TEXT;
BEGIN
    FOREACH place IN ARRAY ARRAY['jobs ALTER document', 'partials ALTER data', 'results ALTER data'] LOOP
        BEGIN
            EXECUTE 'ALTER TABLE ' || place || ' SET COMPRESSION lz4';
        EXCEPTION WHEN feature_not_supported OR syntax_error THEN
            EXECUTE 'ALTER TABLE ' || place || ' SET STORAGE EXTERNAL';
        END;
    END LOOP;
END $$;
