// What `import ... from 'shotyard'` gives. All of it must keep working in every later release.
export { Client } from './client.ts';
export type {
  CallOptions,
  ClientOptions,
  JobReference,
  RunOptions,
  SubmitOptions,
  WaitOptions,
} from './client.ts';
export { ApiError, ConnectionError, JobEndedError } from './errors.ts';
export type * from './generated/types.ts';
export type * from './operations.ts';
