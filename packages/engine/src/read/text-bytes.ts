import { rewriteSpaced, type Source } from '@tallyline/csv';
import { openRecords, unpack } from '@tallyline/formats';
import { asciiCompatible, readableCharset } from '../plan/charsets.ts';
import { neededColumns, type Plan, type TextInput } from '../plan/plan.ts';

/** Enough, as a rule, to finish a range's last row without a second request. */
const READ_AHEAD = 64 << 10;
const FURTHER = 1 << 20;

/** Whether the reader sees the stored bytes themselves, and so can begin anywhere. */
export function isSeekable({ input }: Plan): boolean {
  return (
    input.kind === 'text' &&
    input.container === 'text' &&
    !input.spans &&
    !input.records &&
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

/** The text of a file that is not seekable: all of it or, of Parquet, the groups of rows that begin in the range. */
export async function* unpackedText(
  { table, limits, options }: Plan,
  { container, charset, spans, records }: TextInput,
  source: Source,
  range: { start: number; end: number },
  onProgress: (bytes: number) => void,
): AsyncIterable<Uint8Array> {
  if (records) {
    const file = await openRecords(source, { ...limits, charset: options.charset, onProgress });
    const columns = neededColumns(table).filter((column) => column < records.names.length);
    const isOnlyDate = !neededColumns({ ...table, date: null }).includes(table.date ?? -1);
    const dayColumn = isOnlyDate ? (table.date ?? undefined) : undefined;
    yield* file.asCsv({ ...range, dayColumn, names: records.names, columns: columns.length > 0 ? columns : [0] });
  } else {
    const text = asciiCompatible(unpack(source, container, { ...limits, onProgress }), charset);
    yield* spans ? rewriteSpaced(text, spans) : text;
  }
}
