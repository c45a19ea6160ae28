export type { Advance, Computer, JobHandle, ShardOutcome } from './computer.ts';
export { startDispatch, type Dispatch } from './dispatch.ts';
export { circuitsJson, nextRun, type NextRun } from './next-run.ts';
export { openQueue, openWorker, type QueueAddress } from './queue-backend.ts';
export { repeat } from './repeat.ts';
export { Scheduler } from './scheduler.ts';
export { startSweeper } from './sweeper.ts';
