import { rewriteSpaced, type Source } from '@tallyline/csv';
import { unpack } from '@tallyline/formats';
import { asciiCompatible, readableCharset } from '../plan/charsets.ts';
import type { Plan, TextInput } from '../plan/plan.ts';

/** Enough, as a rule, to finish a range's last row without a second request. */
const READ_AHEAD = 64 << 10;
const FURTHER = 1 << 20;

/** Whether the reader sees the stored bytes themselves, and so can begin anywhere. */
export function isSplittable({ input }: Plan): boolean {
  return (
    input.kind === 'text' &&
    input.container === 'text' &&
    !input.spans &&
    readableCharset(input.charset) === input.charset
  );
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
  { container, charset, spans }: TextInput,
  options: { maxUnpackedBytes: number; onProgress: (bytes: number) => void },
): AsyncIterable<Uint8Array> {
  const text = asciiCompatible(unpack(source, container, options), charset);
  return spans ? rewriteSpaced(text, spans) : text;
}
