export { corrupt, unpacksTooFar, unsupported } from './faults.ts';
export { inflate } from './inflate.ts';
export { classify, HEAD_BYTES } from './signatures.ts';
