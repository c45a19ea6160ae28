export * from './backend.ts';
export { BUILT_IN_BACKENDS } from './built-in-backends.ts';
export { mps } from './mps/mps.ts';
export type { MpsOptions } from './mps/options.ts';
export { densityMatrix, type DensityMatrixOptions } from './density-matrix/density-matrix.ts';
export { buildAddon, type BuildOutcome } from './native/build-addon.ts';
export { stabilizer, type StabilizerOptions } from './stabilizer/stabilizer.ts';
export { statevector, type StatevectorOptions } from './statevector/statevector.ts';
export { countMatches, type Patterns } from './planes/count-matches.ts';
export { loadBackends } from './plugins/load-backends.ts';
export { bytesPerShot, emptyShots } from './shots.ts';
export * from './pauli-propagation/packed-terms.ts';
export { whyNotPropagable } from './pauli-propagation/compile/lower.ts';
export { compileSteps, type Steps } from './pauli-propagation/compile/steps.ts';
export { TooManyTerms, type Cutoffs, type Dropped } from './pauli-propagation/kernels/kernel.ts';
export { bytesPerTerm } from './pauli-propagation/memory.ts';
export { pauliPropagation } from './pauli-propagation/pauli-propagation.ts';
export { PauliSum } from './pauli-propagation/pauli-sum.ts';
export { wordsPerBitstring, type Bitstrings } from './subspace/bitstrings.ts';
export * from './subspace/eigenpairs.ts';
export {
  groupOperator,
  type GroupedOperator,
  type LadderTerm,
} from './subspace/grouped-operator.ts';
export { quoteSubspace, type SubspaceQuote, type SubspaceSize } from './subspace/quote.ts';
export type { SparseMatrix } from './subspace/sparse-matrix.ts';
export type { Amplitudes } from './subspace/vectors.ts';
