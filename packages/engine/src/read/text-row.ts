import { isUtf8 } from 'node:buffer';
import { type Decode, decoderFor, RecordReader } from '@tallyline/csv';
import { readableCharset } from '../plan/charsets.ts';
import type { Table, TextInput } from '../plan/plan.ts';
import { unwrapText } from '../values/names.ts';
import type { Row } from './row.ts';

/** More than a message or the rejects file shows of a row. The kernel has the same figure. */
const SHOWN_BYTES = 2048;

/** The record that a reader read last, as text. */
export class TextRow implements Row {
  /** Where the row begins in the text. Whoever reads the row sets it. */
  position = 0;
  readonly decode: Decode;
  readonly #input: TextInput;
  readonly #table: Table;
  readonly #reader: RecordReader;
  readonly #nativeUtf8: boolean;
  /** The text was written from typed values: see `Records.asCsv`. */
  readonly #isTyped: boolean;
  readonly #wrappedCells: number;
  #bytes: Uint8Array = new Uint8Array();
  #start = 0;

  constructor(input: TextInput, table: Table) {
    this.#input = input;
    this.#table = table;
    this.#reader = new RecordReader(input);
    this.decode = decoderFor(readableCharset(input.charset));
    this.#nativeUtf8 = input.charset === 'utf-8';
    this.#isTyped = input.records !== undefined;
    this.#wrappedCells = input.wrapped ? 2 : Math.max(2, table.usedWidth);
  }

  /** As `RecordReader.read`. */
  read(bytes: Uint8Array, start: number, available: number, final: boolean): number {
    const next = this.#reader.read(bytes, start, available, final);
    if (next >= 0) this.#reader.unwrap(this.#wrappedCells);
    this.#bytes = bytes;
    this.#start = start;
    return next;
  }

  /** Reads one cell, with its quotes and padding, as a row of that cell alone. */
  readCell(bytes: Uint8Array, start: number, end: number): this {
    this.#reader.read(bytes, start, end, true);
    return this;
  }

  get count(): number {
    return this.#reader.count;
  }

  get broken(): boolean {
    return this.#reader.broken;
  }

  get lines(): number {
    return this.#reader.lines;
  }

  cell(column: number): string {
    return column < 0 ? '' : unwrapText(this.#reader.text(column, this.decode));
  }

  isQuoted(column: number): boolean {
    return this.#reader.quoted[column] === true;
  }

  followsLostDelimiter(column: number): boolean {
    return this.#reader.findLostDelimiter()?.includes(column) ?? false;
  }

  /** A replacement character that is itself well-formed UTF-8 was written so, and is only a character. */
  isDamaged(column: number, text: string): boolean {
    if (!text.includes('\ufffd')) return false;
    const { bytes, starts, ends } = this.#reader;
    return !this.#nativeUtf8 || !isUtf8(bytes.subarray(starts[column], ends[column]));
  }

  isStoredNumber(column: number): boolean {
    return this.#isTyped && !this.isQuoted(column);
  }

  keep(): () => Row {
    return this.keepAt(this.#bytes.subarray(this.#start, this.#reader.end), this.position);
  }

  /** As `keep`, for a record that has not been read. */
  keepAt(record: Uint8Array, position: number): () => Row {
    const bytes = Buffer.from(record);
    return () => {
      const row = new TextRow(this.#input, this.#table);
      row.read(bytes, 0, bytes.length, true);
      row.position = position;
      return row;
    };
  }

  /** As `text`, for a record that has not been read. Most are ASCII, which Node decodes several times faster as Latin-1. */
  textAt(bytes: Buffer, start: number, end: number): string {
    const shownEnd = Math.min(end, start + SHOWN_BYTES);
    const text = bytes.toString('latin1', start, shownEnd);
    return /[\x80-\xff]/.test(text) ? this.decode(bytes, start, shownEnd) : text;
  }

  text(): string {
    return this.decode(this.#bytes, this.#start, Math.min(this.#reader.end, this.#start + SHOWN_BYTES));
  }
}
