-- AlterTable
ALTER TABLE "jobs" ADD COLUMN     "document_version" SMALLINT NOT NULL DEFAULT 1;

-- AlterTable
ALTER TABLE "results" ADD COLUMN     "version" SMALLINT NOT NULL DEFAULT 1;

-- AlterTable
ALTER TABLE "workers" ADD COLUMN     "cores" INTEGER NOT NULL DEFAULT 1,
ADD COLUMN     "host" TEXT NOT NULL DEFAULT '';
