-- AlterTable
ALTER TABLE "jobs" ADD COLUMN     "session_id" TEXT;

-- CreateTable
CREATE TABLE "devices" (
    "name" TEXT NOT NULL,
    "provider" TEXT NOT NULL,
    "project" TEXT,
    "agent" TEXT,
    "description_id" TEXT NOT NULL,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "clock" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "quiet_until" TIMESTAMPTZ(3),
    "seen_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "devices_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "device_descriptions" (
    "id" TEXT NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "device" TEXT NOT NULL,
    "description" JSON NOT NULL,
    "published_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "device_descriptions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "device_shares" (
    "device" TEXT NOT NULL,
    "project" TEXT NOT NULL,
    "served" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "device_shares_pkey" PRIMARY KEY ("device","project")
);

-- CreateTable
CREATE TABLE "job_devices" (
    "job_id" TEXT NOT NULL,
    "device" TEXT NOT NULL,
    "description_id" TEXT NOT NULL,

    CONSTRAINT "job_devices_pkey" PRIMARY KEY ("job_id","device")
);

-- CreateTable
CREATE TABLE "device_runs" (
    "id" TEXT NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "job_id" TEXT NOT NULL,
    "stage" INTEGER NOT NULL,
    "index" INTEGER NOT NULL,
    "release" TEXT NOT NULL,
    "project" TEXT NOT NULL,
    "priority" INTEGER NOT NULL,
    "job_serial" BIGINT NOT NULL,
    "session_id" TEXT,
    "device" TEXT NOT NULL,
    "status" TEXT NOT NULL DEFAULT 'waiting',
    "superseded" BOOLEAN NOT NULL DEFAULT false,
    "stopping" BOOLEAN NOT NULL DEFAULT false,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "entries" JSON NOT NULL,
    "shots" DOUBLE PRECISION NOT NULL,
    "circuits" BYTEA NOT NULL,
    "data" BYTEA,
    "rebuilt" BOOLEAN NOT NULL DEFAULT false,
    "compiled_for" TEXT NOT NULL,
    "ran_with" TEXT,
    "holder" TEXT,
    "vendor_id" TEXT,
    "message" JSON,
    "due_at" TIMESTAMPTZ(3),
    "polls" INTEGER NOT NULL DEFAULT 0,
    "losses" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "started_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "device_runs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "sessions" (
    "id" TEXT NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "project" TEXT NOT NULL,
    "backend" TEXT NOT NULL,
    "idle_seconds" DOUBLE PRECISION NOT NULL,
    "max_seconds" DOUBLE PRECISION NOT NULL,
    "exclusive" BOOLEAN NOT NULL,
    "accepting" BOOLEAN NOT NULL DEFAULT true,
    "reason" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "started_at" TIMESTAMPTZ(3),
    "closed_at" TIMESTAMPTZ(3),

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "device_descriptions_device_serial_idx" ON "device_descriptions"("device", "serial");

-- CreateIndex
CREATE INDEX "device_runs_job_id_stage_index_idx" ON "device_runs"("job_id", "stage", "index");

-- CreateIndex
CREATE INDEX "device_runs_device_status_paused_project_priority_job_seria_idx" ON "device_runs"("device", "status", "paused", "project", "priority" DESC, "job_serial", "serial");

-- CreateIndex
CREATE INDEX "device_runs_session_id_status_priority_job_serial_serial_idx" ON "device_runs"("session_id", "status", "priority" DESC, "job_serial", "serial") WHERE (session_id IS NOT NULL);

-- CreateIndex
CREATE INDEX "sessions_project_serial_idx" ON "sessions"("project", "serial");

-- CreateIndex
CREATE INDEX "sessions_backend_closed_at_idx" ON "sessions"("backend", "closed_at");

-- CreateIndex
CREATE INDEX "jobs_session_id_serial_idx" ON "jobs"("session_id", "serial") WHERE (session_id IS NOT NULL);

-- AddForeignKey
ALTER TABLE "device_shares" ADD CONSTRAINT "device_shares_device_fkey" FOREIGN KEY ("device") REFERENCES "devices"("name") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "job_devices" ADD CONSTRAINT "job_devices_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Nothing more goes to a device for a job that has ended, and its vendor is asked at once to stop the rest.
CREATE FUNCTION stop_runs() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        DELETE FROM device_runs WHERE job_id = OLD.id AND status NOT IN ('started', 'submitted');
    ELSE
        UPDATE device_runs SET status = 'cancelled', finished_at = now() WHERE job_id = OLD.id AND status = 'waiting';
        UPDATE device_runs SET due_at = now() WHERE job_id = OLD.id AND status = 'submitted' AND holder IS NULL;
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER job_stopped AFTER UPDATE OF status ON "jobs" FOR EACH ROW
WHEN (NEW.status IN ('failed', 'cancelled')) EXECUTE FUNCTION stop_runs();

CREATE TRIGGER job_deleted AFTER DELETE ON "jobs" FOR EACH ROW EXECUTE FUNCTION stop_runs();

-- A device then finds its next run without reading past those of a paused campaign.
CREATE FUNCTION pause_runs() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE device_runs SET paused = NEW.paused WHERE job_id = NEW.id AND (paused OR status = 'waiting');
    RETURN NULL;
END $$;

CREATE TRIGGER job_paused AFTER UPDATE OF paused ON "jobs" FOR EACH ROW
WHEN (OLD.paused <> NEW.paused) EXECUTE FUNCTION pause_runs();
