import type { Page, PageReader } from './pages.ts';
import { TextBuffer } from './text-buffer.ts';
import type { ValueType, Writer } from './values.ts';

/** Writes one column's cells, row after row, each followed by its filler. A dictionary's entries are worded once. */
export class ColumnCursor {
  readonly #pages: PageReader;
  readonly #type: ValueType;
  readonly #filler: TextBuffer;
  #values: Page['values'] = [];
  #none = 0;
  #indexes: Int32Array = new Int32Array();
  #row = 0;
  #write: Writer = () => {};
  readonly #entries = new TextBuffer(1024);
  /** Where each entry begins and ends in `#entries`; an end of 0 until it is first used. Empty with no dictionary. */
  #bounds = new Int32Array();

  constructor(pages: PageReader, type: ValueType, filler: string) {
    this.#pages = pages;
    this.#type = type;
    this.#filler = new TextBuffer(filler.length);
    this.#filler.ascii(filler);
  }

  /** How many cells can be written before `turnPage` must be called. */
  get rowsLeft(): number {
    return this.#indexes.length - this.#row;
  }

  async turnPage(): Promise<void> {
    const { values, isDictionary, indexes } = await this.#pages.next();
    [this.#indexes, this.#row] = [indexes, 0];
    if (values === this.#values) return;
    [this.#values, this.#none] = [values, values.length];
    this.#write = this.#type.writerOf(values);
    this.#bounds = new Int32Array(isDictionary ? 2 * (values.length + 1) : 0);
    this.#entries.length = 0;
  }

  writeCell(out: TextBuffer): void {
    const index = this.#indexes[this.#row++] as number;
    const bounds = this.#bounds;
    if (bounds.length === 0) {
      this.#word(index, out);
      return;
    }
    if (bounds[2 * index + 1] === 0) {
      bounds[2 * index] = this.#entries.length;
      this.#word(index, this.#entries);
      bounds[2 * index + 1] = this.#entries.length;
    }
    out.copy(this.#entries, bounds[2 * index] as number, bounds[2 * index + 1] as number);
  }

  #word(index: number, out: TextBuffer): void {
    if (index !== this.#none) this.#write(index, out);
    out.copy(this.#filler, 0, this.#filler.length);
  }
}
