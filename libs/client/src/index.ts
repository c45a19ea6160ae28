export { Client } from './client.ts';
export { ApiError, ConnectionError } from './errors.ts';
export { qiskitEnvironment } from './qiskit-environment.ts';
