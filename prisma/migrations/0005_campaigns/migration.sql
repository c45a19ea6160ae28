-- AlterTable
ALTER TABLE "jobs" ADD COLUMN     "campaign_id" TEXT,
ADD COLUMN     "coordinates" JSON;

-- CreateTable
CREATE TABLE "campaigns" (
    "id" TEXT NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "project" TEXT NOT NULL,
    "identity" TEXT NOT NULL,
    "name" TEXT,
    "template" TEXT NOT NULL,
    "template_hash" TEXT NOT NULL,
    "axes" TEXT[],
    "total" INTEGER NOT NULL DEFAULT 0,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "campaigns_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "campaign_points" (
    "campaign_id" TEXT NOT NULL,
    "index" INTEGER NOT NULL,
    "job_id" TEXT NOT NULL,
    "coordinates" JSON NOT NULL,
    "digests" TEXT[],

    CONSTRAINT "campaign_points_pkey" PRIMARY KEY ("campaign_id","index")
);

-- CreateTable
CREATE TABLE "campaign_values" (
    "campaign_id" TEXT NOT NULL,
    "digest" TEXT NOT NULL,
    "value" TEXT NOT NULL,

    CONSTRAINT "campaign_values_pkey" PRIMARY KEY ("campaign_id","digest")
);

-- CreateIndex
CREATE INDEX "campaigns_project_serial_idx" ON "campaigns"("project", "serial");

-- CreateIndex
CREATE UNIQUE INDEX "campaigns_project_identity_key" ON "campaigns"("project", "identity");

-- CreateIndex
CREATE UNIQUE INDEX "campaign_points_job_id_key" ON "campaign_points"("job_id");

-- CreateIndex
CREATE INDEX "jobs_campaign_id_status_serial_idx" ON "jobs"("campaign_id", "status", "serial");

-- AddForeignKey
ALTER TABLE "jobs" ADD CONSTRAINT "jobs_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "campaign_points" ADD CONSTRAINT "campaign_points_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "campaign_values" ADD CONSTRAINT "campaign_values_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE CASCADE ON UPDATE CASCADE;
