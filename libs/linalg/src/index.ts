export * from './matrix.ts';
export * from './random-stream.ts';
