import { countUtf8 } from '../charset/unicode.ts';
import { MAX_RECORD_BYTES, RecordReader } from '../reader/index.ts';
import { CsvError } from './error.ts';
import { type Shape, shapeOf } from './shape.ts';
import type { ParseOptions } from './types.ts';
import { Window } from './window.ts';

export interface Reading {
  delimiter: string;
  /** Lines that were passed over. */
  lines: number;
  /** Nobody named the charset, so bytes that are not UTF-8 show that it was misjudged. */
  guessedCharset: boolean;
}

/** Turns pieces of UTF-8 into records, each only when it is asked for. */
export class Parser {
  /** Where the record being read begins. */
  line: number;

  readonly #options: ParseOptions;
  readonly #guessedCharset: boolean;
  readonly #reader: RecordReader;
  readonly #window = new Window();
  #awaitsHeader: boolean;
  #shape: Shape | undefined;
  #width = Number.POSITIVE_INFINITY;

  constructor(options: ParseOptions, { delimiter, lines, guessedCharset }: Reading) {
    const { quote = '"', maxRecordBytes = MAX_RECORD_BYTES, header, headers } = options;
    this.line = lines + 1;
    this.#options = options;
    this.#guessedCharset = guessedCharset;
    this.#reader = new RecordReader({ delimiter, quote, maxRecordBytes: Math.floor(maxRecordBytes) });
    this.#awaitsHeader = header ?? !headers;
    if (headers) this.#name(headers);
  }

  /** With no piece, says that there are no more. */
  push(piece: Uint8Array | undefined): void {
    this.#window.push(piece);
  }

  /** The next record, if the pieces so far hold one. */
  next(): object | undefined {
    const reader = this.#reader;
    while (this.#window.advance(reader)) {
      const record = this.#take();
      this.line += reader.lines;
      if (record) return record;
    }
    return undefined;
  }

  #take(): object | undefined {
    const reader = this.#reader;
    const { onSkip, headers, trim } = this.#options;
    if (reader.count === 1 && !reader.broken && !reader.quoted[0] && this.#cell(0).trim() === '') return undefined;
    const fault = this.#findFault();
    if (fault) {
      if (!onSkip || this.#awaitsHeader) throw fault;
      onSkip(fault, this.#window.decode(reader.bytes, this.#window.start, reader.end));
      return undefined;
    }
    if (!this.#awaitsHeader) return this.#shape ? this.#shape(this.#cell) : this.#cells();
    this.#awaitsHeader = false;
    if (!headers) this.#name(this.#cells().map((name) => (trim ? name.trim() : name)));
    return undefined;
  }

  #findFault(): CsvError | undefined {
    const { broken, bytes, count, end } = this.#reader;
    if (broken) return new CsvError('MALFORMED_RECORD', 'A quote opens and never closes.', this.line);
    if (this.#guessedCharset && !this.#window.isAscii && countUtf8(bytes, this.#window.start, end).bad > 0) {
      const message = 'The text is not UTF-8 here, though it is elsewhere. Name its encoding with the charset option.';
      return new CsvError('WRONG_CHARSET', message, this.line);
    }
    for (let index = this.#width; index < count; index++) {
      if (this.#cell(index).trim() === '') continue;
      const advice = 'Check the quoting, and the delimiter and skipLines options.';
      return new CsvError(
        'MALFORMED_RECORD',
        `There are ${count} cells, and names for ${this.#width}. ${advice}`,
        this.line,
      );
    }
    return undefined;
  }

  #name(names: readonly string[]): void {
    this.#shape = shapeOf(names, this.#options.columns);
    this.#width = names.length;
  }

  readonly #cell = (index: number): string => {
    const text = this.#reader.text(index, this.#window.decode);
    return this.#options.trim && !this.#reader.quoted[index] ? text.trim() : text;
  };

  #cells(): string[] {
    const cells: string[] = [];
    for (let index = 0; index < this.#reader.count; index++) cells.push(this.#cell(index));
    return cells;
  }
}
