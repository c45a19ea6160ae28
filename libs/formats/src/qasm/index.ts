export { parseAngleExpression, parseQasm } from './parse-qasm.ts';
export { SourceError } from './source-error.ts';
export { writeQasm3 } from './write-qasm3.ts';
export { UnwritableCircuit } from './writer/unwritable-circuit.ts';
