export * from './charset/index.ts';
export * from './chunks.ts';
export * from './content/index.ts';
export * from './dialect/index.ts';
export * from './reader/index.ts';
export * from './source.ts';
