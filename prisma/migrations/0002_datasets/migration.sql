-- AlterTable
ALTER TABLE "jobs" ADD COLUMN     "dataset_ids" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "made_dataset" TEXT;

-- CreateTable
CREATE TABLE "datasets" (
    "project" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "header" JSON NOT NULL,
    "size" BIGINT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "datasets_pkey" PRIMARY KEY ("project","id")
);

-- CreateTable
CREATE TABLE "dataset_pieces" (
    "project" TEXT NOT NULL,
    "dataset_id" TEXT NOT NULL,
    "piece" INTEGER NOT NULL,
    "data" BYTEA NOT NULL,

    CONSTRAINT "dataset_pieces_pkey" PRIMARY KEY ("project","dataset_id","piece")
);

-- CreateIndex
CREATE INDEX "datasets_project_serial_idx" ON "datasets"("project", "serial");

-- AddForeignKey
ALTER TABLE "dataset_pieces" ADD CONSTRAINT "dataset_pieces_project_dataset_id_fkey" FOREIGN KEY ("project", "dataset_id") REFERENCES "datasets"("project", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Outcomes do not compress, and a range of an uncompressed value is read without the rest.
ALTER TABLE "dataset_pieces" ALTER COLUMN "data" SET STORAGE EXTERNAL;
