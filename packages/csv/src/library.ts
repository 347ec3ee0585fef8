export { CsvError, type CsvErrorCode } from './parse/error.ts';
export { parse } from './parse/parse.ts';
export { ParseStream } from './parse/parse-stream.ts';
export type { CsvInput, CsvRecord, ParseOptions, Progress } from './parse/types.ts';
