export { Client } from './client.ts';
export { ApiError, ConnectionError } from './errors.ts';
