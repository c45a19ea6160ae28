export * from './observable.ts';
