export { connectionSettings, isUnavailable } from './database.ts';
export type { WholeDataset } from './datasets.ts';
export { JobChanges, type JobState } from './job-changes.ts';
export type { JobSource, ResultFile, StoredPartial } from './job-data.ts';
export type { NewJob } from './jobs.ts';
export { generateKey, hashKey, type Caller } from './keys.ts';
export type { Claim, JobReading, ResultFiles, Step, StoredShard } from './steps.ts';
export { Store } from './store.ts';
export { HEARTBEAT_SECONDS, type WorkerOffer } from './workers.ts';
