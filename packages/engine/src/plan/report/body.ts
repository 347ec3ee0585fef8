import type { DecimalMark } from '../../values/numbers.ts';
import { hintIn, isSubtotalLabel, isSummaryLabel, isSureLabel, mayBeName } from '../../values/summary-labels.ts';
import { contentOfCell } from '../contents.ts';
import { type Figure, figureOf } from '../figure.ts';
import { isBlankCell } from '../layout.ts';
import type { SampleRow } from '../sample.ts';

/** What a database or a report prints in the columns that a total does not have. */
const NO_VALUE = /^\s*(?:null|\\N|-+|\(?all\)?)?\s*$/i;
const MAX_COLUMNS = 64;
const ROWS_FOR_KINDS = 30;

export interface BodyColumns {
  /** The table's columns, which need not be all of the file's. */
  span: readonly number[];
  keys: readonly number[];
  /** Where sums are looked for. */
  amounts: readonly number[];
  date: number | null;
  decimal: DecimalMark;
}

/** The sampled rows below a header, and what can be seen of each. Rows are named by their index. */
export class Body {
  readonly rows: readonly SampleRow[];
  readonly columns: BodyColumns;
  /** The columns that are looked at. */
  readonly seen: readonly number[];
  readonly #figures = new Map<number, (Figure | undefined)[]>();
  readonly #labelCells = new Map<string, 'summary' | 'subtotal' | null>();
  readonly #labels: (string | null | undefined)[] = [];
  readonly #hints = new Map<string, ReturnType<typeof hintIn>>();
  #main: Figure[] | undefined;
  #kinds: { texts: number[]; numbers: number[] } | undefined;

  constructor(rows: readonly SampleRow[], columns: BodyColumns) {
    this.rows = rows;
    this.columns = columns;
    const { span, keys, amounts, date } = columns;
    this.seen = [...new Set([...span.slice(0, MAX_COLUMNS), ...keys, ...amounts, ...(date === null ? [] : [date])])];
  }

  cell(row: number, column: number): string {
    return this.rows[row]?.cells[column] ?? '';
  }

  lacks(row: number, column: number): boolean {
    return NO_VALUE.test(this.cell(row, column));
  }

  filled(row: number): number[] {
    return this.columns.span.filter((column) => !isBlankCell(this.cell(row, column)));
  }

  isDated(row: number): boolean {
    const { date } = this.columns;
    return date !== null && contentOfCell(this.cell(row, date)) === 'date';
  }

  /** One for each row, or undefined where it has no number in the column. */
  figures(column: number): readonly (Figure | undefined)[] {
    let figures = this.#figures.get(column);
    if (!figures) {
      figures = this.rows.map((row, index) => figureOf(row, index, column, this.columns.decimal));
      this.#figures.set(column, figures);
    }
    return figures;
  }

  /** The numbers in the first of the amounts. */
  get mainFigures(): readonly Figure[] {
    this.#main ??= this.figures(this.columns.amounts[0] ?? -1).filter((figure) => figure !== undefined);
    return this.#main;
  }

  hasAmount(row: number): boolean {
    return this.columns.amounts.some((column) => this.figures(column)[row] !== undefined);
  }

  /** The columns that may hold labels. */
  get texts(): readonly number[] {
    return this.#sortColumns().texts;
  }

  get numbers(): readonly number[] {
    return this.#sortColumns().numbers;
  }

  /** It has a label that no name would be, by which a scan takes it for a total even where nothing was learned. */
  hasSureLabel(row: number): boolean {
    const label = this.summaryLabel(row);
    return label !== undefined && !mayBeName(label);
  }

  /** The key or first cell of a row with no date, if it reads as the label of a total. */
  summaryLabel(row: number): string | undefined {
    if (this.#labels[row] === undefined) this.#labels[row] = this.#findSummaryLabel(row) ?? null;
    return this.#labels[row] ?? undefined;
  }

  /** The strongest word of totals in the row's text. */
  hint(row: number): ReturnType<typeof hintIn> {
    let found: ReturnType<typeof hintIn>;
    for (const column of this.texts) {
      const cell = this.cell(row, column);
      if (!this.#hints.has(cell)) this.#hints.set(cell, hintIn(cell));
      const hint = this.#hints.get(cell);
      if (hint === 'total') return hint;
      found ??= hint;
    }
    return found;
  }

  /** It has several texts, as a sale has, and none is a label. So a word of totals in one may be part of a remark. */
  isDetailed(row: number): boolean {
    const columns = this.texts.filter((column) => column !== this.columns.date && !this.lacks(row, column));
    const cells = columns.map((column) => this.cell(row, column));
    return cells.length > 1 && !cells.some((cell) => isSureLabel(cell) || /^\s*\*/.test(cell));
  }

  /** As `hint`, but not for a word among the details of a sale. */
  labelHint(row: number): ReturnType<typeof hintIn> {
    return this.isDetailed(row) ? undefined : this.hint(row);
  }

  /** The text that best names the row in a message. */
  label(row: number): string {
    const cells = this.texts.map((column) => this.cell(row, column).trim()).filter((cell) => cell !== '');
    return this.summaryLabel(row) ?? cells.find((cell) => hintIn(cell) === 'total') ?? cells[0] ?? '';
  }

  /** How far in the row's first text stands. */
  indent(row: number): number {
    const column = this.texts.find((at) => !isBlankCell(this.cell(row, at))) ?? 0;
    const cell = this.cell(row, column);
    return 100 * column + cell.length - cell.trimStart().length + (this.rows[row]?.styles?.[column]?.indent ?? 0);
  }

  #findSummaryLabel(row: number): string | undefined {
    const { span, keys, date } = this.columns;
    if (date !== null && /^\d{4}-\d\d-\d\d/.test(this.cell(row, date))) return undefined;
    const first = span.find((column) => !isBlankCell(this.cell(row, column)));
    if (first === undefined) return undefined;
    const undated = date !== null && isBlankCell(this.cell(row, date));
    // Most rows begin with their date, a number or an id, which is no label.
    const column = [...keys, first].find((at) => {
      const cell = this.cell(row, at);
      if (/^(?:[\d\s/.:-]*|[\w#-]*\d)$/.test(cell)) return false;
      let kind = this.#labelCells.get(cell);
      if (kind === undefined) {
        kind = isSummaryLabel(cell) ? 'summary' : isSubtotalLabel(cell) ? 'subtotal' : null;
        this.#labelCells.set(cell, kind);
      }
      return kind === 'summary' || (kind === 'subtotal' && undated);
    });
    return column === undefined || this.isDated(row) ? undefined : this.cell(row, column);
  }

  #sortColumns(): { texts: number[]; numbers: number[] } {
    if (this.#kinds) return this.#kinds;
    const { keys, amounts, date } = this.columns;
    const rows = this.rows.slice(0, ROWS_FOR_KINDS);
    const numbers = this.seen.filter((column) => {
      if (amounts.includes(column)) return true;
      if (keys.includes(column) || column === date) return false;
      const cells = rows.map(({ cells }) => cells[column] ?? '').filter((cell) => !NO_VALUE.test(cell));
      return 2 * cells.filter((cell) => /^\P{L}*\d\P{L}*$/u.test(cell)).length > cells.length;
    });
    this.#kinds = { numbers, texts: this.seen.filter((column) => !numbers.includes(column)) };
    return this.#kinds;
  }
}
