export type * from './circuit-reading.ts';
export * from './counted.ts';
export * from './npy/npy-array.ts';
export * from './npy/read-npz.ts';
export * from './npy/write-npz.ts';
export * from './read-circuit.ts';
export * from './text/decode-text.ts';
export * from './json/parse-json.ts';
export * from './qasm/index.ts';
