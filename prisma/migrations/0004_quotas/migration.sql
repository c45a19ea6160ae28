-- AlterTable
ALTER TABLE "projects" ADD COLUMN     "max_requests_per_minute" INTEGER;

-- CreateIndex
CREATE INDEX "jobs_project_status_serial_idx" ON "jobs"("project", "status", "serial");

-- Those who queue jobs under a quota take turns from here to their commit, and each counts with a
-- new snapshot, so no race overshoots. Without a quota nothing is locked or counted.
CREATE FUNCTION check_queued_jobs(owner text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    most integer;
BEGIN
    SELECT max_queued_jobs INTO most FROM projects
    WHERE name = owner AND max_queued_jobs IS NOT NULL FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RETURN;
    END IF;
    IF (SELECT count(*) FROM jobs WHERE project = owner AND status IN ('queued', 'running')) > most THEN
        RAISE 'The project is at its quota of queued jobs.' USING ERRCODE = 'SY001', DETAIL = most;
    END IF;
END $$;

-- Jobs that are restored from a backup were accepted long ago, and are let in.
CREATE FUNCTION check_added_jobs() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM check_queued_jobs(project) FROM (
        SELECT DISTINCT project FROM added WHERE status = 'queued' AND created_at >= now()::timestamptz(3)
    ) owners;
    RETURN NULL;
END $$;

CREATE TRIGGER jobs_within_quota AFTER INSERT ON "jobs" REFERENCING NEW TABLE AS added
FOR EACH STATEMENT EXECUTE FUNCTION check_added_jobs();

-- A trigger on the statement would run for every change of any job. This one runs for each retried
-- row, once all are changed, so one count serves the whole statement.
CREATE FUNCTION check_retried_job() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    mark text := NEW.project || ' ' || statement_timestamp();
BEGIN
    IF current_setting('shotyard.counted', true) IS DISTINCT FROM mark THEN
        PERFORM check_queued_jobs(NEW.project), set_config('shotyard.counted', mark, true);
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER retry_within_quota AFTER UPDATE OF status ON "jobs" FOR EACH ROW
WHEN (NEW.status = 'queued' AND OLD.status NOT IN ('queued', 'running'))
EXECUTE FUNCTION check_retried_job();
