export * from './matrix.ts';
export * from './random-stream.ts';
export * from './unitary-power.ts';
