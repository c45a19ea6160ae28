export * from './arithmetic.ts';
export * from './hermitian-eigen.ts';
export * from './matrix.ts';
export * from './polar-factor.ts';
export * from './random-stream.ts';
export * from './unitarity.ts';
export * from './unitary-eigen.ts';
export * from './unitary-power.ts';
