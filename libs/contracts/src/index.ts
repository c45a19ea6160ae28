export * from './byte-size.ts';
export * from './circuit-source.ts';
export * from './complex.ts';
export * from './input-error.ts';
export * from './job-failure.ts';
export * from './limits.ts';
export * from './nearest-name.ts';
export * from './package-path.ts';
