-- AlterTable
ALTER TABLE "due_steps" ADD COLUMN     "paused" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "workers" ADD COLUMN     "devices" TEXT[] DEFAULT ARRAY[]::TEXT[];

-- CreateTable
CREATE TABLE "job_labels" (
    "project" TEXT NOT NULL,
    "label" TEXT NOT NULL,
    "serial" BIGINT NOT NULL,

    CONSTRAINT "job_labels_pkey" PRIMARY KEY ("project","label","serial")
);

CREATE FUNCTION labels_of(program text, backend text, chosen text[], tags text[]) RETURNS SETOF text
LANGUAGE sql IMMUTABLE AS $$
    SELECT 'program:' || program
    UNION SELECT 'backend:' || unnest(chosen || backend)
    UNION SELECT 'tag:' || unnest(tags)
$$;

CREATE FUNCTION label_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP <> 'INSERT' THEN
        DELETE FROM job_labels WHERE project = OLD.project AND serial = OLD.serial AND label = ANY(ARRAY(
            SELECT * FROM labels_of(OLD.program, OLD.backend, OLD.chosen_backends, OLD.tags)
            EXCEPT
            SELECT * FROM labels_of(NEW.program, NEW.backend, NEW.chosen_backends, NEW.tags)
        ));
    END IF;
    IF TG_OP <> 'DELETE' THEN
        INSERT INTO job_labels (project, label, serial)
        SELECT NEW.project, label, NEW.serial
        FROM labels_of(NEW.program, NEW.backend, NEW.chosen_backends, NEW.tags) AS label
        ON CONFLICT DO NOTHING;
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER job_labelled AFTER INSERT OR DELETE OR UPDATE OF program, backend, chosen_backends, tags ON "jobs"
FOR EACH ROW EXECUTE FUNCTION label_job();

INSERT INTO "job_labels" (project, label, serial)
SELECT project, label, serial FROM "jobs", labels_of(program, backend, chosen_backends, tags) AS label;

-- Pausing and resuming leave a step with the worker that has it.
CREATE OR REPLACE FUNCTION list_due_steps() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    is_open boolean := NEW.status IN ('queued', 'running');
BEGIN
    IF TG_OP = 'UPDATE' THEN
        IF is_open AND (OLD.attempt, OLD.stage, OLD.shards_done = OLD.shards_total)
            = (NEW.attempt, NEW.stage, NEW.shards_done = NEW.shards_total) THEN
            DELETE FROM due_steps WHERE job_id = NEW.id AND worker IS NULL;
            UPDATE due_steps SET paused = NEW.paused WHERE job_id = NEW.id;
        ELSE
            DELETE FROM due_steps WHERE job_id = NEW.id;
        END IF;
    END IF;
    IF NEW.paused OR NOT is_open THEN
        RETURN NULL;
    END IF;
    INSERT INTO due_steps (job_id, attempt, stage, project, priority, serial, release, backends, index, memory_bytes, parallel)
    SELECT NEW.id, NEW.attempt, NEW.stage, NEW.project, NEW.priority, NEW.serial, NEW.release, NEW.chosen_backends, due.*
    FROM (
        SELECT -1, 0::float8, false WHERE NEW.shards_done = NEW.shards_total
        UNION ALL
        SELECT index, memory_bytes, parallel FROM shards
        WHERE NEW.shards_done < NEW.shards_total AND job_id = NEW.id AND stage = NEW.stage AND finished_at IS NULL
    ) due
    ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;
