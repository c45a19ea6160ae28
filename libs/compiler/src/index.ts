export * from './compile.ts';
export * from './options.ts';
export * from './price-circuit.ts';
export * from './synthesis/index.ts';
export * from './target/read-target.ts';
export type { Target } from './target/target.ts';
export * from './summary.ts';
