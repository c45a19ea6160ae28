export { backUp } from './backup/back-up.ts';
export { checkBackup, restore } from './backup/restore.ts';
export type { NewCampaign, NewPoint } from './campaign-submission.ts';
export type { PointOutcome } from './campaigns.ts';
export { connectionSettings, isUnavailable } from './database.ts';
export type { WholeDataset } from './datasets.ts';
export type { DeviceStanding } from './devices/device-standing.ts';
export { AGENT, type Descriptions, type DeviceHolder } from './devices/devices.ts';
export type { StoredRun } from './devices/job-runs.ts';
export type { RunTaker, StartedRun } from './devices/run-queue.ts';
export type { Settlement } from './devices/settle-run.ts';
export type { NewRun } from './devices/shard-runs.ts';
export type { DueRun } from './devices/vendor-runs.ts';
export { LEASE_SECONDS, type Lease, type Standing } from './due-steps.ts';
export { deviceTopic, JobChanges, type JobState } from './job-changes.ts';
export type { JobSource, ResultFile, StoredPartial } from './job-data.ts';
export { UNREAD } from './job-row.ts';
export type { NewJob } from './jobs.ts';
export { generateKey, hashKey, type Caller, type LiveKey } from './keys.ts';
export type { Step } from './step.ts';
export type {
  Claim,
  ClaimedShard,
  FirstReading,
  JobReading,
  ResultFiles,
  StoredShard,
} from './steps.ts';
export { QUEUE_FULL } from './projects.ts';
export type { JobSelection, TimedJob } from './qiskit/qiskit-jobs.ts';
export { Store } from './store.ts';
export { HEARTBEAT_SECONDS, type WorkerOffer } from './workers.ts';
