import type { Backend } from './backend.ts';
import { densityMatrix } from './density-matrix/density-matrix.ts';
import { mps } from './mps/mps.ts';
import { pauliPropagation } from './pauli-propagation/pauli-propagation.ts';
import { stabilizer } from './stabilizer/stabilizer.ts';
import { statevector } from './statevector/statevector.ts';

export const BUILT_IN_BACKENDS: readonly Backend[] = [
  statevector,
  stabilizer,
  densityMatrix,
  mps,
  pauliPropagation,
];
