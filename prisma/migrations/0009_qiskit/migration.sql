-- AlterTable
ALTER TABLE "jobs" ADD COLUMN     "qiskit_note" TEXT;

-- CreateTable
CREATE TABLE "qiskit_tickets" (
    "id" TEXT NOT NULL,
    "client" TEXT NOT NULL,
    "ready" BOOLEAN NOT NULL DEFAULT false,
    "request" TEXT,
    "doubtful" BOOLEAN NOT NULL DEFAULT false,
    "changed_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "qiskit_tickets_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "qiskit_tickets_client_request_idx" ON "qiskit_tickets"("client", "request");

-- CreateIndex
CREATE INDEX "qiskit_tickets_changed_at_idx" ON "qiskit_tickets"("changed_at");
