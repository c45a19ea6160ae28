export * from './angle.ts';
export * from './circuit.ts';
export * from './classical.ts';
export * from './gate.ts';
