export { CR, countLineEnds, findLineEnd, isLineEnd, LF, startsWithBom } from './bytes.ts';
export {
  type Decode,
  MAX_COLUMNS,
  MAX_RECORD_BYTES,
  type ReaderOptions,
  RecordLimitError,
  RecordReader,
} from './record-reader.ts';
