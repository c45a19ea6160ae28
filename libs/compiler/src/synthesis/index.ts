// Everything here is exact up to a global phase, which is dropped.
export { ENTANGLERS, type Entangler } from './canonical-circuits.ts';
export * from './expand-wide.ts';
export { diagonalCalls, multiplexedRz } from './multiplexed-rotation.ts';
export * from './prepare-state.ts';
export * from './one-qubit.ts';
export * from './phase-distance.ts';
export * from './two-qubit.ts';
export { weylCoordinates } from './weyl-coordinates.ts';
export * from '../plugins/load-synthesis-plugins.ts';
export * from '../plugins/plugin-calls.ts';
export type * from '../plugins/plugin.ts';
export * from '../pricing/gate-set-prices.ts';
export * from '../pricing/gate-set.ts';
