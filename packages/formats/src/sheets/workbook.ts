export interface Workbook {
  /** At least one, in the order of their tabs. Chart sheets are left out. */
  sheets: { name: string; hidden: boolean }[];
  /**
   * Streams a sheet in batches, any number of times. With `columns`, a row may leave its other cells unread until
   * `readCell` asks for them.
   */
  rows(sheetIndex: number, columns?: readonly number[]): AsyncIterable<SheetRow[]>;
}

export interface SheetRow {
  /** The row's number in the sheet. Rows that the file leaves out are empty. */
  line: number;
  /** Up to the last that holds something. */
  cells: string[];
  /** Which cells hold a number, written with a point and no grouping, rather than text or a date. */
  numeric: boolean[];
  // The next three are by column too, but have holes, and are absent from a row with nothing to tell.
  /** Of the filled cells that have an indent or a unit. */
  styles?: (CellStyle | undefined)[];
  formulas?: (Formula | undefined)[];
  /** For an empty cell that is merged with one above it, that cell's text. */
  merged?: (string | undefined)[];
  /** Puts a cell that was left unread into the lists above. */
  readCell?(column: number): void;
}

/** What a cell's format makes of its number. */
export type Shown = 'number' | 'date' | 'time';

export interface CellStyle {
  shown: Shown;
  /** The text that the format writes beside a number, such as `€` or `kg`, or ''. */
  unit: string;
  /** In steps from the cell's edge. */
  indent: number;
}

export interface Formula {
  /** It adds up other rows of its own column, as `SUM(C2:C9)`, `SUBTOTAL(109,[Sales])` and `C5+C9` do in column C. */
  isSum: boolean;
  /**
   * Programs that write workbooks do not calculate. Some leave the value `missing`. Others write 0 and ask for a
   * recalculation, so such a `zero` may be true or a placeholder.
   */
  value: 'saved' | 'missing' | 'zero';
}
