/** Measured on one core of an AMD EPYC with AVX-512, in double precision. */
export const SECONDS = {
  row: 1.5e-6,
  /** To make a state, draw from it and free it. */
  draw: 10e-6,
  /** For each gate of each branch, whatever the width. */
  gate: 0.3e-6,
  compiledGate: 5e-6,
  /** For each amplitude that a plain gate goes over. */
  amplitude: 0.25e-9,
  measurement: 4e-6,
  /** To pass a channel that does nothing. */
  site: 0.1e-6,
  /** For a channel that does something: a copy of the state, and programs cut short. */
  event: 40e-6,
  shot: 40e-9,
  shotBit: 2e-9,
  shotInBases: 0.25e-6,
  node: 0.1e-6,
  term: 0.1e-6,
};
