import type { DepartmentRow, Page } from '@tallyline/contracts';
import type { FunctionName } from '@tallyline/contracts/aggregates';
import { type ObjectStore, readChecked, StoreDamagedError, type StoredObject } from '@tallyline/storage';
import { checkFormat } from '../records.ts';
import {
  BLOCK_ROWS,
  type Codec,
  DEPARTMENTS,
  LENGTH_DIGITS,
  type MeasureOrder,
  type Section,
  type SectionName,
  type TableIndex,
} from './table-format.ts';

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

/** `search` is a part of a name, in any case, and `department` a whole one. */
type PageQuery = PageRange & { search?: string; department?: string };

const needleOf = ({ search = '' }: PageQuery): string => fold(search.trim().normalize('NFC'));

/** A block of rows, whose two lines are parsed only when they are needed. */
class Block {
  readonly #bytes: Buffer;
  #names: string[] | undefined;
  #rest: unknown[] | undefined;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  /** The places of the rows whose names hold the needle. */
  matches(needle: string): number[] {
    if (needle && !fold(this.#nameLine()).includes(JSON.stringify(needle).slice(1, -1))) return [];
    this.#names ??= JSON.parse(this.#nameLine()) as string[];
    return this.#names.flatMap((name, at) => (!needle || fold(name).includes(needle) ? at : []));
  }

  /** The places of the rows with just this name. */
  named(name: string): number[] {
    if (!this.#nameLine().includes(JSON.stringify(name))) return [];
    this.#names ??= JSON.parse(this.#nameLine()) as string[];
    return this.#names.flatMap((other, at) => (other === name ? at : []));
  }

  row<Row>(codec: Codec<Row>, at: number): Row {
    this.#names ??= JSON.parse(this.#nameLine()) as string[];
    this.#rest ??= JSON.parse(this.#bytes.toString('utf8', this.#bytes.indexOf(NEWLINE))) as unknown[];
    return codec.row(this.#names[at] as string, this.#rest[at]);
  }

  #nameLine(): string {
    return this.#bytes.toString('utf8', 0, this.#bytes.indexOf(NEWLINE));
  }
}

/** Reads pages of a stored table, holding one block at a time. */
export class Table {
  readonly #store: ObjectStore;
  readonly #object: StoredObject;
  readonly #size: number;
  #tail: Buffer = Buffer.alloc(0);
  #index: TableIndex | undefined;

  constructor(store: ObjectStore, object: StoredObject) {
    this.#store = store;
    this.#object = object;
    this.#size = object.size;
  }

  async page<Row>(name: SectionName, codec: Codec<Row>, query: PageQuery): Promise<Paged<Row>> {
    const { offset, limit, department } = query;
    const { rows, offsets } = await this.#section(name);
    const needle = needleOf(query);
    const isSearch = needle !== '' || department !== undefined;
    const first = isSearch ? 0 : Math.floor(offset / BLOCK_ROWS);
    const wanted = isSearch ? offsets : offsets.slice(first, Math.ceil((offset + limit) / BLOCK_ROWS) + 1);

    const data: Row[] = [];
    let matches = first * BLOCK_ROWS;
    for await (const bytes of this.#blocks(wanted)) {
      const block = new Block(bytes);
      for (const at of department === undefined ? block.matches(needle) : block.named(department)) {
        if (matches++ >= offset && data.length < limit) data.push(block.row(codec, at));
      }
    }
    return { data, page: { offset, limit, total: isSearch ? matches : rows } };
  }

  /** A page of the departments in the order of a measure. It reads through the blocks that their rows are spread over. */
  async pageByMeasure(order: MeasureOrder, query: PageQuery): Promise<Paged<DepartmentRow>> {
    const { offset, limit } = query;
    const { rows, offsets } = await this.#section('department');
    const needle = needleOf(query);
    const isMatch = new Uint8Array(rows).fill(needle ? 0 : 1);
    let first = 0;
    for await (const bytes of this.#blocks(needle ? offsets : [])) {
      for (const at of new Block(bytes).matches(needle)) isMatch[first + at] = 1;
      first += BLOCK_ROWS;
    }

    /** For each block, its wanted rows and their places on the page. */
    const wanted = new Map<number, [at: number, rank: number][]>();
    let total = 0;
    for await (const bytes of this.#blocks((await this.#section(order)).offsets)) {
      for (const place of JSON.parse(bytes.toString()) as number[]) {
        const rank = isMatch[place] ? total++ - offset : -1;
        if (rank < 0 || rank >= limit) continue;
        const block = Math.floor(place / BLOCK_ROWS);
        if (!wanted.get(block)?.push([place % BLOCK_ROWS, rank])) wanted.set(block, [[place % BLOCK_ROWS, rank]]);
      }
    }

    const data: DepartmentRow[] = [];
    let number = Math.min(offsets.length, ...wanted.keys());
    for await (const bytes of this.#blocks(offsets.slice(number, Math.max(0, ...wanted.keys()) + 2))) {
      const block = new Block(bytes);
      for (const [at, rank] of wanted.get(number++) ?? []) data[rank] = block.row(DEPARTMENTS, at);
    }
    return { data, page: { offset, limit, total } };
  }

  async functions(): Promise<FunctionName[]> {
    return (await this.#readIndex()).functions ?? ['sum'];
  }

  async #section(name: SectionName): Promise<Section> {
    return (await this.#readIndex()).sections[name] ?? { rows: 0, offsets: [] };
  }

  async #readIndex(): Promise<TableIndex> {
    if (this.#index) return this.#index;
    this.#tail = await this.#bytes(Math.max(0, this.#size - TAIL_BYTES), this.#size);
    const end = this.#size - LENGTH_DIGITS;
    const length = Number(this.#tail.subarray(-LENGTH_DIGITS).toString());
    this.#index = checkFormat<TableIndex>(JSON.parse((await this.#bytes(end - length, end)).toString()));
    return this.#index;
  }

  async #bytes(start: number, end: number): Promise<Buffer> {
    for await (const bytes of this.#blocks([start, end])) return bytes;
    throw new StoreDamagedError(this.#object.key, 'has no index');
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
        : readChecked(this.#store, this.#object, { start, end });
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
