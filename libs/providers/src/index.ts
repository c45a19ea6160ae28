export * from './load-providers.ts';
export * from './provider.ts';
