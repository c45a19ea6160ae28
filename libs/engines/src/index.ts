export * from './backend.ts';
export { BUILT_IN_BACKENDS } from './built-in-backends.ts';
export { mps } from './mps/mps.ts';
export type { MpsOptions } from './mps/options.ts';
export { densityMatrix,  } from './density-matrix/density-matrix.ts';
export { buildAddon,  } from './native/build-addon.ts';
export { stabilizer,  } from './stabilizer/stabilizer.ts';
export { statevector,  } from './statevector/statevector.ts';
export { countMatches, type Patterns } from './planes/count-matches.ts';
export { loadBackends } from './plugins/load-backends.ts';
export { bytesPerShot, emptyShots } from './shots.ts';
export * from './pauli-propagation/packed-terms.ts';
export { whyNotPropagable } from './pauli-propagation/compile/lower.ts';
export { compileSteps, type Steps } from './pauli-propagation/compile/steps.ts';
export { TooManyTerms,  type Dropped } from './pauli-propagation/kernels/kernel.ts';
export { bytesPerTerm } from './pauli-propagation/memory.ts';
;
export { PauliSum } from './pauli-propagation/pauli-sum.ts';
export { wordsPerBitstring,  } from './subspace/bitstrings.ts';
export * from './subspace/eigenpairs.ts';
export {
  groupOperator,
  
  
} from './subspace/grouped-operator.ts';
export { quoteSubspace,   } from './subspace/quote.ts';
export type { SparseMatrix } from './subspace/sparse-matrix.ts';
export type { Amplitudes } from './subspace/vectors.ts';
