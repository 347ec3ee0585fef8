export * from './reader/index.ts';
export * from './source.ts';
