export * from './charset/index.ts';
export * from './container/index.ts';
export * from './dialect/index.ts';
export * from './reader/index.ts';
export * from './source.ts';
export * from './xlsx/index.ts';
