import { isSingleByte, toUtf8 } from '@tallyline/csv';

/** The reader takes UTF-8 and single-byte charsets as they are. Any other is turned into UTF-8 first. */
export const readableCharset = (charset: string): string => (isSingleByte(charset) ? charset : 'utf-8');

export function asciiCompatible(chunks: AsyncIterable<Uint8Array>, charset: string): AsyncIterable<Uint8Array> {
  return readableCharset(charset) === charset ? chunks : toUtf8(chunks, charset);
}
