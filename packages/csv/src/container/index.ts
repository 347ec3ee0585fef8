export { type Container, identify } from './identify.ts';
export { type UnpackOptions, unpack } from './unpack.ts';
