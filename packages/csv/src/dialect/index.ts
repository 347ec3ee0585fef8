export { type Dialect, sniffDialect } from './sniff.ts';
export { rewriteSpaced, SPACED_DIALECT, type Span, sniffSpans } from './spaced.ts';
