export * from './observable-reader.ts';
export * from './observable.ts';
export * from './qubit-wise-groups.ts';
export * from './noise-channel.ts';
export * from './read-channel.ts';
