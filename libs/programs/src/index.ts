export { takeHardwareShots } from './execution/hardware-shots.ts';
export * from './job-document.ts';
export { datasetIds, type DatasetSource } from './job-datasets.ts';
export * from './open-job.ts';
export type * from './program.ts';
export { findProgram, PROGRAMS, resultSchema, resultTable } from './registry.ts';
export * from './stored-circuit-ids.ts';
export * from './circuit-sources.ts';
export * from './devices/emulated-device.ts';
