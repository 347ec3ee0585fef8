import type { Encoding } from 'hyparquet';
import { isOneRun, readValues } from './encodings.ts';
import { type Column, type DataPage, decoding, type PageReader } from './pages.ts';
import type { ValueType } from './values.ts';
import { BARE_TEXT, SUFFIX_BYTES } from './wasm/layout.ts';
import { Region, type Workspace } from './workspace.ts';

/** Few enough that their texts stay in the processor's cache. */
const BATCH_ROWS = 4096;
/** The text of a number or a moment, but for the places of its scale. */
const MOST_NUMBER_BYTES = 26;

export interface TypedColumn extends Column {
  type: ValueType;
}

/** A list of values in the workspace, and what `word` has made of the last that it read. */
class Texts {
  count = 0;
  longest = 0;
  readonly #workspace: Workspace;
  readonly #values: Region;
  readonly #bounds: Region;
  readonly #text: Region;
  readonly #suffix: [address: number, length: number];
  #storage = 0;
  #from = 0;
  #end = 0;

  constructor(workspace: Workspace, suffix: string) {
    this.#workspace = workspace;
    this.#suffix = [new Region(workspace).hold(Buffer.from(suffix)), suffix.length];
    this.#values = new Region(workspace);
    this.#bounds = new Region(workspace);
    this.#text = new Region(workspace);
  }

  /** The bound of null comes before it. */
  get bounds(): number {
    return this.#bounds.address + 4;
  }

  load({ type, element }: TypedColumn, stored: Uint8Array, encoding: Encoding, count: number): void {
    const isReady = encoding === 'PLAIN' && type.plainStorage !== undefined;
    const { storage, bytes } = isReady
      ? { storage: type.plainStorage as number, bytes: stored }
      : type.store(readValues(stored, encoding, count, element));
    this.#storage = storage;
    this.#from = this.#values.hold(bytes);
    this.#end = this.#from + bytes.length;
  }

  word({ meaning, places }: ValueType, count: number): void {
    const { exports } = this.#workspace;
    const most = this.#storage <= BARE_TEXT ? 2 * (this.#end - this.#from) : count * (MOST_NUMBER_BYTES + places);
    const to = this.#text.reserve(most + (count + 1) * SUFFIX_BYTES);
    this.#bounds.reserve(4 * (count + 2));
    if (!exports.word(this.#storage, meaning, places, this.#from, this.#end, count, this.bounds, to, ...this.#suffix)) {
      throw new RangeError('a page ends too soon');
    }
    this.#from = exports.valuesEnd.value;
    this.longest = exports.longestText.value;
    this.count = count;
  }
}

/** Gives a column's cells, a batch of rows at a time, as indexes into a list of texts. A dictionary is worded once. */
export class ColumnCursor {
  /** The address of the next row's index, and how many rows there are before `advance` must be called. */
  indexes = 0;
  rowsLeft = 0;
  readonly #workspace: Workspace;
  readonly #dictionary: Texts;
  readonly #plain: Texts;
  readonly #levels: Region;
  readonly #storedIndexes: Region;
  readonly #batchIndexes: Region;
  #chunk: { pages: PageReader; column: TypedColumn } | undefined;
  /** What is left of the page. An address is 0 if it has no such list. */
  #page = { rows: 0, levels: 0, indexes: 0 };

  /** Each cell's text ends in `suffix`, which may have up to `SUFFIX_BYTES`. */
  constructor(workspace: Workspace, suffix = '') {
    this.#workspace = workspace;
    this.#dictionary = new Texts(workspace, suffix);
    this.#plain = new Texts(workspace, suffix);
    this.#levels = new Region(workspace);
    this.#storedIndexes = new Region(workspace);
    this.#batchIndexes = new Region(workspace);
  }

  get texts(): Pick<Texts, 'bounds' | 'longest'> {
    return this.#page.indexes === 0 ? this.#plain : this.#dictionary;
  }

  /** Whether the page that is being read has more rows. */
  get hasMore(): boolean {
    return this.rowsLeft + this.#page.rows > 0;
  }

  /** Begins a column's chunk. */
  open(pages: PageReader, column: TypedColumn): void {
    this.#chunk = { pages, column };
    this.#page.rows = this.rowsLeft = 0;
    this.#dictionary.word(column.type, 0);
  }

  async advance(): Promise<void> {
    if (!this.#chunk) throw new Error('The cursor is not open');
    const { pages, column } = this.#chunk;
    while (this.#page.rows === 0) {
      const page = await pages.next();
      decoding(() => {
        if (page.kind === 'data') return this.#loadPage(page, column);
        this.#dictionary.load(column, page.values, 'PLAIN', page.count);
        this.#dictionary.word(column.type, page.count);
      });
    }
    decoding(() => this.#beginBatch(column));
  }

  skip(rows: number): void {
    this.indexes += 4 * rows;
    this.rowsLeft -= rows;
  }

  /** The next row's cell, or its first so many bytes. */
  takeCell(mostBytes: number): string {
    const { bytes } = this.#workspace;
    const bound = this.texts.bounds + 4 * bytes.readInt32LE(this.indexes);
    const start = bytes.readInt32LE(bound);
    this.skip(1);
    return bytes.toString('utf8', start, Math.min(bytes.readInt32LE(bound + 4), start + mostBytes));
  }

  #loadPage({ levels: runs, values, encoding, count }: DataPage, column: TypedColumn): void {
    const { exports } = this.#workspace;
    const { maxLevel } = column;
    const hasNulls = maxLevel > 0 && !isOneRun(runs, count, maxLevel);
    const levels = hasNulls ? this.#levels.holdRuns(runs, 32 - Math.clz32(maxLevel), count) : 0;
    const filled = hasNulls ? exports.countOf(maxLevel, levels, count) : count;
    let indexes = 0;
    if (encoding.endsWith('_DICTIONARY')) {
      // Indexes that take no bits are all 0, and a writer may leave their runs out.
      const [width = 0] = values;
      if (width === 0) indexes = this.#storedIndexes.hold(new Uint8Array(4 * filled));
      else indexes = this.#storedIndexes.holdRuns(values.subarray(1), width, filled);
      if (exports.greatestOf(indexes, filled) >= this.#dictionary.count) {
        throw new RangeError('a value is not in its dictionary');
      }
    } else this.#plain.load(column, values, encoding, filled);
    this.#page = { rows: count, levels, indexes };
  }

  #beginBatch({ maxLevel, type }: TypedColumn): void {
    const page = this.#page;
    const isListed = page.indexes !== 0 && page.levels === 0;
    const rows = isListed ? page.rows : Math.min(page.rows, BATCH_ROWS);
    this.indexes = isListed ? page.indexes : this.#batchIndexes.reserve(4 * BATCH_ROWS);
    this.rowsLeft = rows;
    page.rows -= rows;
    if (isListed) return;
    const filled = this.#workspace.exports.spread(page.levels, maxLevel, page.indexes, this.indexes, rows);
    if (page.levels !== 0) page.levels += 4 * rows;
    if (page.indexes !== 0) page.indexes += 4 * filled;
    else this.#plain.word(type, filled);
  }
}
