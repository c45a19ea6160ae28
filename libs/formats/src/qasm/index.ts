export { parseAngleExpression, parseQasm } from './parse-qasm.ts';
export { SourceError } from './source-error.ts';
