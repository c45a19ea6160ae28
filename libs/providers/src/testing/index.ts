export type { Moment } from './faults.ts';
export * from './start-vendor.ts';
