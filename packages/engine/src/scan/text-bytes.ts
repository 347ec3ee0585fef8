import { isSingleByte, type Source, toUtf8, unpack } from '@tallyline/csv';
import type { Plan, TextInput } from '../plan/plan.ts';

/** Enough, as a rule, to finish a range's last row without a second request. */
const READ_AHEAD = 64 << 10;
const FURTHER = 1 << 20;

/** The reader takes UTF-8 and single-byte charsets as they are. Any other is turned into UTF-8 first. */
export const readableCharset = (charset: string): string => (isSingleByte(charset) ? charset : 'utf-8');

export function asciiCompatible(chunks: AsyncIterable<Uint8Array>, charset: string): AsyncIterable<Uint8Array> {
  return readableCharset(charset) === charset ? chunks : toUtf8(chunks, charset);
}

/** Whether the reader sees the stored bytes themselves, and so can begin anywhere. */
export function isSplittable({ input }: Plan): boolean {
  return input.container === 'text' && readableCharset(input.charset) === input.charset;
}

/** From `start` to the end of the source, asking for little more than the bytes up to `end` unless they are used. */
export async function* readOnFrom(
  source: Source,
  start: number,
  end: number,
  room: () => Uint8Array,
): AsyncIterable<Uint8Array> {
  for (let from = start, to = Math.max(start, end) + READ_AHEAD; from < source.size; from = to, to += FURTHER) {
    yield* source.read(from, Math.min(to, source.size), room);
  }
}

/** The whole text of a file that cannot be split. */
export function wholeText(
  source: Source,
  { container, charset }: TextInput,
  options: { maxUnpackedBytes: number; onProgress: (bytes: number) => void },
): AsyncIterable<Uint8Array> {
  return asciiCompatible(unpack(source, container, options), charset);
}
