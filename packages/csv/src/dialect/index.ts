export { type Dialect, sniffDialect } from './sniff.ts';
