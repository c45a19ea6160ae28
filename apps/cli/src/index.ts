// For tests and benchmarks, which need a Postgres of their own and a way into an instance's.
export { DataDirectory } from './instance/data-directory.ts';
export { EmbeddedPostgres } from './postgres/embedded-postgres.ts';
export { freePort } from './postgres/free-port.ts';
export { qiskitEnvironment } from './qiskit-environment.ts';
