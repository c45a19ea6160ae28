export * from './public.ts';
export { isOutage, randomKey } from './retries.ts';
