// A column chunk holds one column of one row group: a dictionary perhaps, and then pages of values.
import { crc32 } from 'node:zlib';
import { JobError } from '@tallyline/contracts/errors';
import { corrupt, type Source } from '@tallyline/csv';
import type { ColumnMetaData, Encoding, PageHeader, SchemaElement } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import type { Decompress } from './codecs.ts';
import { viewOf } from './encodings.ts';

export interface DataPage {
  kind: 'data';
  /** Of rows. */
  count: number;
  levels: Uint8Array;
  values: Uint8Array;
  encoding: Encoding;
}

/** Its bytes are unpacked, but still encoded. */
type Page = DataPage | { kind: 'dictionary'; count: number; values: Uint8Array };

export interface Column {
  element: SchemaElement;
  /** How many optional fields lie on its path. A row's level is this high only if it has a value. */
  maxLevel: number;
}

const MAX_PAGE_BYTES = 128 << 20;
const MAX_PAGE_VALUES = 1 << 23;
/** A header may hold a page's least and greatest value, so its length is known only once it is read. */
const HEADER_BYTES = [1 << 10, 16 << 20];

export const damagedParquet = (what: string): JobError => corrupt(`The Parquet file is damaged: ${what}`);

/** Runs code that trusts the file's counts and lengths, and so fails in its own ways on a damaged one. */
export function decoding<Result>(decode: () => Result): Result {
  try {
    return decode();
  } catch (error) {
    throw error instanceof JobError ? error : damagedParquet((error as Error).message.slice(0, 100));
  }
}

export const startOfChunk = ({ dictionary_page_offset: dictionary, data_page_offset: data }: ColumnMetaData): number =>
  Number(dictionary && (dictionary < data || !data) ? dictionary : data);

export class PageReader {
  readonly #source: Source;
  readonly #column: Column;
  readonly #decompress: Decompress;
  readonly #readAhead: number;
  readonly #end: number;
  #fetchedTo: number;
  #held: Uint8Array = new Uint8Array();

  constructor(source: Source, chunk: ColumnMetaData, column: Column, decompress: Decompress, readAhead: number) {
    this.#source = source;
    this.#column = column;
    this.#decompress = decompress;
    this.#readAhead = readAhead;
    this.#fetchedTo = startOfChunk(chunk);
    this.#end = this.#fetchedTo + Number(chunk.total_compressed_size);
    if (!(this.#fetchedTo >= 0 && this.#end <= source.size)) throw damagedParquet('a column lies past its end');
  }

  /** The next page that has values. */
  async next(): Promise<Page> {
    for (;;) {
      const header = await this.#readHeader();
      const { compressed_page_size: packedSize, uncompressed_page_size: size } = header;
      const count =
        (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values ?? 0;
      if (Math.max(packedSize, size) > MAX_PAGE_BYTES || count > MAX_PAGE_VALUES) {
        const limit = `${MAX_PAGE_BYTES >> 20} MiB or ${MAX_PAGE_VALUES} values`;
        throw new JobError('LIMIT_EXCEEDED', `A page of the Parquet file passes ${limit}. Write smaller row groups.`);
      }
      await this.#fetch(packedSize);
      if (!(packedSize >= 0 && packedSize <= this.#held.length)) throw damagedParquet('a column ends too soon');
      const packed = this.#held.subarray(0, packedSize);
      this.#held = this.#held.subarray(packedSize);
      if (header.crc !== undefined && header.crc >>> 0 !== crc32(packed)) {
        throw damagedParquet('a page does not match its checksum');
      }
      const page = decoding(() => this.#decode(header, packed, count));
      if (page && count > 0) return page;
    }
  }

  async #readHeader(): Promise<PageHeader> {
    for (const length of HEADER_BYTES) {
      await this.#fetch(length);
      const reader = { view: viewOf(this.#held), offset: 0 };
      try {
        const header = parquetHeader(reader);
        this.#held = this.#held.subarray(reader.offset);
        return header;
      } catch {
        // It is longer, or damaged.
      }
    }
    throw damagedParquet('a page has no header');
  }

  /** Holds at least so many bytes, or all that the chunk has left. */
  async #fetch(length: number): Promise<void> {
    const missing = length - this.#held.length;
    const end = Math.min(this.#end, this.#fetchedTo + Math.max(missing, this.#readAhead));
    if (!(missing > 0 && end > this.#fetchedTo)) return;
    const bytes = Buffer.allocUnsafeSlow(this.#held.length + end - this.#fetchedTo);
    let filled = this.#held.length;
    bytes.set(this.#held);
    for await (const chunk of this.#source.read(this.#fetchedTo, end)) {
      bytes.set(chunk, filled);
      filled += chunk.length;
    }
    [this.#held, this.#fetchedTo] = [bytes, end];
  }

  #unpack(packed: Uint8Array, size: number): Uint8Array {
    const bytes = size === 0 ? new Uint8Array() : this.#decompress(packed, size);
    if (bytes.length !== size) throw new RangeError('a page has the wrong length');
    return bytes;
  }

  #decode(header: PageHeader, packed: Uint8Array, count: number): Page | undefined {
    const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
    if (header.type === 'DICTIONARY_PAGE') return { kind: 'dictionary', count, values: this.#unpack(packed, size) };
    if (second) {
      // The second version of a page keeps its levels unpacked, and their length in its header.
      const { repetition_levels_byte_length: start, definition_levels_byte_length: length, encoding } = second;
      const rest = packed.subarray(start + length);
      const values = second.is_compressed === false ? rest : this.#unpack(rest, size - start - length);
      return { kind: 'data', count, levels: packed.subarray(start, start + length), values, encoding };
    }
    if (!first) return undefined;
    const bytes = this.#unpack(packed, size);
    const end = this.#column.maxLevel === 0 ? 0 : 4 + viewOf(bytes).getUint32(0, true);
    return {
      kind: 'data',
      count,
      levels: bytes.subarray(4, end),
      values: bytes.subarray(end),
      encoding: first.encoding,
    };
  }
}
