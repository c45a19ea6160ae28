export * from './backend.ts';
export { BUILT_IN_BACKENDS } from './built-in-backends.ts';
export { mps } from './mps/mps.ts';
export type { MpsOptions } from './mps/options.ts';
export { densityMatrix, type DensityMatrixOptions } from './density-matrix/density-matrix.ts';
export { buildAddon, type BuildOutcome } from './native/build-addon.ts';
export { stabilizer, type StabilizerOptions } from './stabilizer/stabilizer.ts';
export { statevector, type StatevectorOptions } from './statevector/statevector.ts';
export { loadBackends } from './plugins/load-backends.ts';
