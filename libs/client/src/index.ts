export * from './public.ts';
export { isOutage } from './retries.ts';
