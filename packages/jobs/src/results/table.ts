import type { Page } from '@tallyline/contracts';
import type { ObjectStore } from '@tallyline/storage';
import { BLOCK_ROWS, type Codec, LENGTH_DIGITS, type SectionName, type TableIndex } from './table-format.ts';

/** One read of this much gets the whole of a small table, and the index of one with millions of rows. */
const TAIL_BYTES = 64 << 10;
const NEWLINE = 0x0a;

export interface PageRange {
  offset: number;
  limit: number;
}

export interface Paged<Row> {
  data: Row[];
  page: Page;
}

/** Lower case alone would not do: a Greek capital sigma lowers differently at the end of a word. */
const fold = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ');

/** Reads pages of a stored table, holding one block at a time. */
export class Table {
  readonly #store: ObjectStore;
  readonly #key: string;
  readonly #size: number;
  #tail: Buffer = Buffer.alloc(0);

  constructor(store: ObjectStore, key: string, size: number) {
    this.#store = store;
    this.#key = key;
    this.#size = size;
  }

  async page<Row>(name: SectionName, codec: Codec<Row>, query: PageRange & { search?: string }): Promise<Paged<Row>> {
    const { offset, limit } = query;
    const { rows, offsets } = (await this.#index()).sections[name] ?? { rows: 0, offsets: [] };
    const needle = fold(query.search?.trim().normalize('NFC') ?? '');
    const needleInJson = JSON.stringify(needle).slice(1, -1);
    const first = needle ? 0 : Math.floor(offset / BLOCK_ROWS);
    const wanted = needle ? offsets : offsets.slice(first, Math.ceil((offset + limit) / BLOCK_ROWS) + 1);

    const data: Row[] = [];
    let matches = first * BLOCK_ROWS;
    for await (const block of this.#blocks(wanted)) {
      const split = block.indexOf(NEWLINE);
      const line = block.toString('utf8', 0, split);
      if (needle && !fold(line).includes(needleInJson)) continue;
      let rest: unknown[] | undefined;
      for (const [at, text] of (JSON.parse(line) as string[]).entries()) {
        if (needle && !fold(text).includes(needle)) continue;
        if (matches++ < offset || data.length === limit) continue;
        rest ??= JSON.parse(block.toString('utf8', split)) as unknown[];
        data.push(codec.row(text, rest[at]));
      }
    }
    return { data, page: { offset, limit, total: needle ? matches : rows } };
  }

  async #index(): Promise<TableIndex> {
    this.#tail = await this.#bytes(Math.max(0, this.#size - TAIL_BYTES), this.#size);
    const end = this.#size - LENGTH_DIGITS;
    const length = Number(this.#tail.subarray(-LENGTH_DIGITS).toString());
    return JSON.parse((await this.#bytes(end - length, end)).toString());
  }

  async #bytes(start: number, end: number): Promise<Buffer> {
    for await (const bytes of this.#blocks([start, end])) return bytes;
    throw new Error(`${this.#key} is shorter than its job's record says`);
  }

  /** The bytes between each offset and the next, from a single read. */
  async *#blocks(offsets: number[]): AsyncGenerator<Buffer> {
    const [start = 0, ...ends] = offsets;
    const end = ends.at(-1);
    if (end === undefined) return;
    const tailStart = this.#size - this.#tail.length;
    const chunks =
      start >= tailStart
        ? [this.#tail.subarray(start - tailStart, end - tailStart)]
        : this.#store.read(this.#key, { start, end });
    const sizes = ends.map((blockEnd, at) => blockEnd - (offsets[at] ?? 0)).values();
    let block: Buffer | undefined;
    let filled = 0;
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; ) {
        block ??= Buffer.allocUnsafe(sizes.next().value ?? 0);
        const piece = chunk.subarray(at, at + block.length - filled);
        block.set(piece, filled);
        at += piece.length;
        filled += piece.length;
        if (filled < block.length) break;
        yield block;
        block = undefined;
        filled = 0;
      }
    }
  }
}
