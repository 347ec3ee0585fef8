// Parquet. hyparquet reads the footer, the page headers and most encodings. Its rows are not used, since it makes a
// float of each decimal and an object of each value: the pages' values are written straight into CSV instead.
import { JobError } from '@tallyline/contracts/errors';
import { type Chunks, collect, MAX_COLUMNS, type Source, unpacksTooFar, unsupported } from '@tallyline/csv';
import type { ColumnMetaData, FileMetaData, SchemaTree } from 'hyparquet';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import type { Contents } from '../contents.ts';
import { type CsvRequest, fillersOf, type RecordSample, type Records } from '../records/records.ts';
import { type Decompress, decompressorOf } from './codecs.ts';
import { ColumnCursor, type TypedColumn } from './cursor.ts';
import { LineWriter } from './lines.ts';
import { damagedParquet, decoding, PageReader, startOfChunk } from './pages.ts';
import { valueTypeOf } from './values.ts';
import { Workspace } from './workspace.ts';

interface NamedColumn extends TypedColumn {
  name: string;
  /** Among the chunks of a row group. */
  place: number;
}

interface RowGroup {
  rows: number;
  start: number;
  chunks: ColumnMetaData[];
}

const MAX_FOOTER_BYTES = 32 << 20;
/** In cells, and in the characters of one. */
const [SAMPLE_CELLS, SAMPLE_CELL_LENGTH] = [1 << 20, 1000];
/** How much of a column is fetched at once. */
const [SAMPLE_READ_BYTES, READ_BYTES] = [64 << 10, 4 << 20];

export async function openParquet(contents: Contents): Promise<Records> {
  const footer = await readFooter(contents.source);
  return decoding(() => new ParquetFile(contents, parquetMetadata(footer, { geoparquet: false })));
}

/** The file ends in its metadata, the length of that, and `PAR1`. */
async function readFooter(source: Source): Promise<Uint8Array> {
  const tail = Buffer.from(await collect(source.read(Math.max(0, source.size - 8), source.size)));
  const length = source.size > 12 && tail.toString('latin1', 4) === 'PAR1' ? tail.readUInt32LE() + 8 : source.size;
  if (length >= source.size) throw damagedParquet('it is cut short');
  if (length > MAX_FOOTER_BYTES) {
    const limit = `${MAX_FOOTER_BYTES >> 20} MiB`;
    throw new JobError('LIMIT_EXCEEDED', `The Parquet file's footer passes ${limit}. Write larger row groups.`);
  }
  return collect(source.read(source.size - length, source.size));
}

/** The leaves of the schema, in the order of their chunks. One inside a list or map has no one value, and is undefined. */
function leavesOf({ element, children, path }: SchemaTree, above: number): (Omit<NamedColumn, 'place'> | undefined)[] {
  const optional = path.length > 0 && element.repetition_type !== 'REQUIRED';
  const maxLevel = above + Number(optional);
  const leaves =
    children.length > 0 || path.length === 0
      ? children.flatMap((child) => leavesOf(child, maxLevel))
      : [{ element, maxLevel, name: path.join('.'), type: valueTypeOf(element) }];
  return optional && element.repetition_type === 'REPEATED' ? leaves.map(() => undefined) : leaves;
}

class ParquetFile implements Records {
  readonly isSplittable = true;
  readonly #contents: Contents;
  readonly #columns: NamedColumn[];
  readonly #groups: RowGroup[];
  readonly #codecs = new Map<string, Promise<Decompress>>();

  constructor(contents: Contents, metadata: FileMetaData) {
    const { source, options } = contents;
    const leaves = leavesOf(parquetSchema(metadata), 0);
    this.#contents = contents;
    this.#columns = leaves.flatMap((leaf, place) => (leaf ? { ...leaf, place } : []));
    this.#groups = metadata.row_groups.map(({ num_rows: rows, columns }) => {
      const chunks = columns.flatMap(({ meta_data: chunk, file_path: elsewhere }) =>
        chunk && !elsewhere ? chunk : [],
      );
      if (chunks.length < columns.length)
        throw unsupported('The Parquet file has columns that are encrypted or lie elsewhere');
      const agrees = ({ place, element }: NamedColumn): boolean =>
        chunks[place]?.num_values === rows && chunks[place].type === element.type;
      if (chunks.length !== leaves.length || !this.#columns.every(agrees))
        throw damagedParquet('its columns do not agree');
      const start = Math.min(source.size - 1, Math.max(0, startOfChunk(chunks[0] as ColumnMetaData) || 0));
      return { rows: Number(rows), start, chunks };
    });
    const rows = this.#groups.reduce((sum, group) => sum + group.rows, 0);
    if (rows !== Number(metadata.num_rows)) throw damagedParquet('its row groups do not add up');
    if (this.#columns.length > MAX_COLUMNS)
      throw new JobError('LIMIT_EXCEEDED', `The file has over ${MAX_COLUMNS} columns.`);
    if (rows * this.#columns.length > options.maxUnpackedBytes) throw unpacksTooFar(options.maxUnpackedBytes);
  }

  /** One column at a time, so that a wide table needs no more memory than a narrow one. */
  async sample(count: number): Promise<RecordSample> {
    const columns = this.#columns;
    const most = Math.min(count, Math.floor(SAMPLE_CELLS / columns.length));
    const numeric = columns.map(({ type }) => type.isNumber);
    const rows: RecordSample['rows'] = [];
    const cursor = new ColumnCursor(new Workspace());
    for (const group of this.#groups) {
      const batch = Array.from({ length: Math.min(group.rows, most - rows.length) }, () => ({
        cells: [] as string[],
        numeric,
      }));
      for (const column of batch.length > 0 ? columns : []) {
        await this.#open(cursor, group, column, SAMPLE_READ_BYTES);
        for (const { cells } of batch) {
          if (cursor.rowsLeft === 0) await cursor.advance();
          const text = cursor.takeCell(SAMPLE_CELL_LENGTH);
          cells.push(text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text);
        }
      }
      rows.push(...batch);
      // Each further group costs a read for every column.
      if (rows.length >= most / 10) break;
    }
    return { names: columns.map(({ name }) => name), rows };
  }

  async *asCsv(request: CsvRequest): Chunks {
    const { maxUnpackedBytes, onProgress } = this.#contents.options;
    const columns = request.columns.map((index) => {
      const column = this.#columns[index] as NamedColumn;
      return index === request.dayColumn ? { ...column, type: valueTypeOf(column.element, false) } : column;
    });
    const writer = new LineWriter(fillersOf(request));
    let written = 0;
    for (const group of this.#groups) {
      if (group.start < request.start || group.start >= request.end) continue;
      onProgress?.(group.start - request.start);
      for (const [index, cursor] of writer.cursors.entries()) {
        await this.#open(cursor, group, columns[index] as NamedColumn, READ_BYTES);
      }
      for await (const chunk of writer.lines(group.rows)) {
        written += chunk.length;
        if (written > maxUnpackedBytes) throw unpacksTooFar(maxUnpackedBytes);
        yield chunk;
      }
    }
  }

  async #open(cursor: ColumnCursor, { chunks }: RowGroup, column: NamedColumn, readAhead: number): Promise<void> {
    const chunk = chunks[column.place] as ColumnMetaData;
    const codec = this.#codecs.get(chunk.codec) ?? decompressorOf(chunk.codec);
    this.#codecs.set(chunk.codec, codec);
    cursor.open(new PageReader(this.#contents.source, chunk, column, await codec, readAhead), column);
  }
}
