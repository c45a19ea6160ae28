export * from './angle.ts';
export * from './bind.ts';
export * from './circuit.ts';
export * from './classical.ts';
export * from './euler-calls.ts';
export * from './gate.ts';
export * from './custom-gate.ts';
export * from './gate-matrix.ts';
export * from './layers.ts';
export * from './measurements.ts';
export * from './modifiers/controlled.ts';
export * from './modifiers/inverted.ts';
export * from './modifiers/powered.ts';
export * from './once.ts';
export { bitsRead, bitsWritten, innerOperations, qubitsActedOn, qubitsOf } from './operands.ts';
export * from './operation-count.ts';
export * from './parameter-order.ts';
export {
  call,
  forwardTo,
  GATE_ALIASES,
  isStandard,
  STANDARD_GATES,
  standardGate,
} from './standard/standard-gates.ts';
export * from './relabel.ts';
export * from './unroll.ts';
