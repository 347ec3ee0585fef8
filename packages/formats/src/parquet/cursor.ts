import type { Page, PageReader } from './pages.ts';
import type { TextBuffer } from './text-buffer.ts';
import type { ValueType, Writer } from './values.ts';

/** Words one column's cells, a batch of rows at a time, each followed by its filler. A dictionary's entries are worded once. */
export class ColumnCursor {
  readonly #pages: PageReader;
  readonly #type: ValueType;
  readonly #filler: string;
  #page: Page = { values: [], isDictionary: false, indexes: new Int32Array() };
  #row = 0;
  #write: Writer = () => {};
  /** The span of null and then of each entry of the dictionary. It ends at 0 until it is worded. */
  #entries = new Int32Array();

  constructor(pages: PageReader, type: ValueType, filler: string) {
    this.#pages = pages;
    this.#type = type;
    this.#filler = filler;
  }

  /** How many cells can be worded before `turnPage` must be called. */
  get rowsLeft(): number {
    return this.#page.indexes.length - this.#row;
  }

  async turnPage(): Promise<void> {
    const { values } = this.#page;
    [this.#page, this.#row] = [await this.#pages.next(), 0];
    if (this.#page.values === values) return;
    this.#write = this.#type.writerOf(this.#page.values);
    this.#entries = new Int32Array(this.#page.isDictionary ? 2 * (1 + this.#page.values.length) : 0);
  }

  /** For when the buffer of texts has been emptied. */
  forgetEntries(): void {
    this.#entries.fill(0);
  }

  /** Sees that `texts` has the next cells, and puts the start and end of each in `spans`, from `first` on and `step` apart. */
  word(rows: number, texts: TextBuffer, spans: Int32Array, first: number, step: number): void {
    const { indexes, isDictionary } = this.#page;
    const entries = this.#entries;
    const end = this.#row + rows;
    for (let row = this.#row, to = first; row < end; row++, to += step) {
      const index = indexes[row] as number;
      const entry = 2 * index + 2;
      if (isDictionary && (entries[entry + 1] as number) > 0) {
        spans[to] = entries[entry] as number;
        spans[to + 1] = entries[entry + 1] as number;
        continue;
      }
      spans[to] = texts.length;
      if (isDictionary && entry >= entries.length) throw new RangeError('a value is not in its dictionary');
      if (index >= 0) this.#write(index, texts);
      texts.ascii(this.#filler);
      spans[to + 1] = texts.length;
      if (!isDictionary) continue;
      entries[entry] = spans[to] as number;
      entries[entry + 1] = texts.length;
    }
    this.#row = end;
  }
}
