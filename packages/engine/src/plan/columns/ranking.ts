import { readNumber } from '../../values/numbers.ts';
import { SECTION } from '../column-labels.ts';
import { type Content, contentOfCell, type Profile, profileOf } from '../contents.ts';
import { figureOf } from '../figure.ts';
import { filledCells, type SampleRow } from '../sample.ts';
import { holdsUsualName, isUsualName, namesGroup, SAYS, wordsOf } from '../vocabulary.ts';

/** What a column of numbers is, and how likely each kind is the one to add up. Ids and times never are. */
const MEASURE_RANKS = {
  sales: 100,
  amount: 72,
  money: 62,
  flow: 50,
  profit: 46,
  cost: 40,
  price: 38,
  quantity: 34,
  unknown: 28,
  side: 18,
  balance: 14,
  ratio: 8,
  id: 0,
};
export type MeasureKind = keyof typeof MEASURE_RANKS;

/** A report was grouped by its headings for a reason. Only a usual name counts for more. */
const SECTION_RANK = 70;
const MAX_RANKED_COLUMNS = 400;
const MAX_FACTORS = 12;
const ROWS_FOR_PRODUCTS = 8;
const TIME = /^(?:\d{1,2}:\d\d|\d{4}-\d\d-\d\d[T ]\d|(?:GMT|UTC)\b)/;
const CODE = /^#?(?=[^\d\s]*\d[^\d\s]*\d)[\w#/.:-]+$/;

/** Judges a table's columns by their names and by what they hold. */
export class ColumnRanking {
  readonly #names: readonly string[];
  readonly #rows: readonly SampleRow[];
  readonly #profiles: Profile[] = [];
  readonly #kinds: MeasureKind[] = [];
  #records: SampleRow[] | undefined;
  #products: Map<number, number[]> | undefined;

  constructor(names: readonly string[], rows: readonly SampleRow[]) {
    this.#names = names;
    this.#rows = rows;
  }

  profile(column: number): Profile {
    this.#profiles[column] ??= profileOf(this.#rows, column);
    return this.#profiles[column];
  }

  /** Far cheaper than its profile, and often enough to rule a column out. */
  firstCell(column: number): string {
    return this.#rows.find(({ cells }) => cells[column]?.trim())?.cells[column]?.trim() ?? '';
  }

  holds(column: number, content: Content): boolean {
    return this.profile(column).content === content;
  }

  /** The columns, the likeliest to add up first. */
  asMeasures(columns: readonly number[]): number[] {
    return ranked(columns, (column) => this.#measureScore(column));
  }

  /** The columns, the likeliest to group by first. */
  asKeys(columns: readonly number[]): number[] {
    return ranked(columns, (column) => this.#keyScore(column));
  }

  /** The columns worth grouping by and adding up, best first, with no ids or times among them. */
  suggestions(columns: readonly number[]): { keys: number[]; measures: number[] } {
    const some = columns.slice(0, MAX_RANKED_COLUMNS);
    const measures = some.filter((column) => this.holds(column, 'number') && this.kindOf(column) !== 'id');
    const texts = some.filter((column) => this.holds(column, 'text') || namesGroup(this.#name(column)));
    const keys = texts.filter((column) => !this.isNoKey(column));
    if (texts.some((column) => this.holdsHeadings(column))) keys.push(SECTION);
    return { keys: this.asKeys(keys), measures: this.asMeasures(measures) };
  }

  kindOf(column: number): MeasureKind {
    this.#kinds[column] ??= this.#findKind(column);
    return this.#kinds[column];
  }

  /** Whether it is one column times another in each row, as a line's total is. */
  isProduct(column: number): boolean {
    return this.#findProducts().has(column);
  }

  /** The columns of which this one is a factor. */
  productsOf(column: number): number[] {
    return [...this.#findProducts()].flatMap(([product, factors]) => (factors.includes(column) ? [product] : []));
  }

  /** A column of ids or times names each row, and one with text only in headings and totals names none. */
  isNoKey(column: number): boolean {
    const name = this.#name(column);
    if (namesGroup(name)) return false;
    const { cells } = profileOf(this.#fullRows(), column);
    if (cells.length === 0) return this.#rows.length > 0;
    const most = (test: (cell: string) => boolean): boolean => 5 * cells.filter(test).length >= 4 * cells.length;
    if (most((cell) => TIME.test(cell) || /^[\d.,\s]+%$/.test(cell) || contentOfCell(cell) === 'date')) return true;
    const words = wordsOf(name);
    if (most((cell) => /^#\d+$/.test(cell)) || words.join('').endsWith('timezone')) return true;
    const isUnique = new Set(cells).size > 0.6 * cells.length;
    if (SAYS.id(words.slice(-1)) || name.endsWith('#')) {
      return words.at(-1) === 'id' || (isUnique && words.at(-1) !== 'sku' && most((cell) => CODE.test(cell)));
    }
    return cells.length >= 5 && isUnique && !SAYS.thing(words.filter((word) => word !== 'name')) && most(isCode);
  }

  /** Whether the column has text only in the headings and totals of sections. */
  holdsHeadings(column: number): boolean {
    const isHeading = (row: SampleRow): boolean =>
      filledCells(row)[0] === row.cells[column] && filledCells(row).length === 1;
    return this.#fullRows().every(({ cells }) => !cells[column]?.trim()) && this.#rows.slice(0, 5).some(isHeading);
  }

  #findKind(column: number): MeasureKind {
    const name = this.#name(column);
    if (isUsualName(name, 'sum')) return 'sales';
    const words = wordsOf(name);
    const { cells } = this.profile(column);
    const isWhole = cells.every((cell) => /^\d+$/.test(cell) || contentOfCell(cell) === 'text');
    const isAmount = holdsUsualName(name, 'sum');
    const last = words.slice(-1);
    if (
      isWhole &&
      !SAYS.total(words) &&
      (SAYS.id(last) || name.endsWith('#')) &&
      !/^(in|per)$/.test(words.at(-2) ?? '')
    ) {
      return 'id';
    }
    const isCalendar = cells.every((cell) => /^(?:[0-5]?\d|(?:19|20)\d\d)$/.test(cell));
    if ((isCalendar && SAYS.time(isAmount ? last : words)) || (isWhole && holdsUsualName(name, 'date'))) return 'id';
    if (SAYS.ratio(words)) return 'ratio';
    if (SAYS.balance(words)) return 'balance';
    const qualifier = words.findIndex((word, at) => at > 0 && SAYS.qualified([word]));
    const main = qualifier < 0 ? words : words.slice(0, qualifier);
    if (SAYS.side(main)) return 'side';
    if (SAYS.quantity(main) && !main.some((word) => isUsualName(word, 'sum') && !/^sales?$/.test(word))) {
      if (!SAYS.money(main) && !SAYS.price(main)) return 'quantity';
    }
    if (SAYS.price(main)) return SAYS.total(main) ? 'money' : 'price';
    if (SAYS.perUnit(main) && words.length > 1) return SAYS.cost(main) || isAmount ? 'price' : 'ratio';
    if (SAYS.cost(main)) return 'cost';
    if (SAYS.profit(main)) return 'profit';
    if (isAmount) return 'amount';
    if (SAYS.total(main) || SAYS.money(main)) return 'money';
    if (SAYS.flow(main)) return 'flow';
    return isWhole && looksLikeIds(cells) ? 'id' : 'unknown';
  }

  #measureScore(column: number): number {
    const kind = this.kindOf(column);
    const { cells, fill } = this.profile(column);
    const words = wordsOf(this.#name(column));
    const numbers = cells.map((cell) => readNumber(cell));
    let score = MEASURE_RANKS[kind] - 8 * (1 - fill) - words.length / 10;
    if (SAYS.total(words) && !words.includes('subtotal')) score += 5;
    if (kind === 'price' && holdsUsualName(this.#name(column), 'sum') && !SAYS.perUnit(words)) score += 6;
    if (cells.every((cell) => !/[1-9]/.test(cell))) score -= 45;
    else if (cells.length > 3 && new Set(cells).size === 1) score -= 20;
    if (numbers.some((number) => number?.currency) || cells.some((cell) => /[.,]\d\d$/.test(cell))) {
      score += kind === 'unknown' ? 9 : 2;
    }
    if (this.isProduct(column) && kind !== 'side' && kind !== 'cost') score += kind === 'unknown' ? 25 : 8;
    return score;
  }

  #keyScore(column: number): number {
    if (column === SECTION) return SECTION_RANK;
    const name = this.#name(column);
    const words = wordsOf(name);
    const { cells, fill } = profileOf(this.#fullRows(), column);
    let score = 30;
    if (isUsualName(name, 'department')) score = 110;
    else if (isUsualName(name, 'category')) score = 100;
    else if (namesGroup(name)) score = 80;
    else if (SAYS.remark(words)) score = 5;
    else if (SAYS.group(words)) score = SAYS.thing(words) ? 52 : 50;
    else if (SAYS.thing(words)) score = 44;
    if (words.some((word) => /^(?:product|item|lineitem)/.test(word)) && score > 30) score += 9;
    if (this.isNoKey(column)) score -= 60;
    const distinct = new Set(cells).size;
    if (cells.length > 2 && distinct === 1) score -= 30;
    if (cells.length >= 10) score -= (12 * distinct) / cells.length;
    if (
      cells.every((cell) =>
        /^(?:true|false|yes|no|y|n|oui|non|vrai|faux|ja|nein|wahr|falsch|s[ií]|да|нет)$/i.test(cell),
      )
    )
      score -= 20;
    return score - 40 * (1 - fill) - (this.holds(column, 'text') ? 0 : 25);
  }

  /** Headings, totals and continued notes have fewer cells than the rows of data. */
  #fullRows(): SampleRow[] {
    if (!this.#records) {
      const rows = this.#rows.slice(0, 200);
      const isTotal = ([first = '']: string[]): boolean => /^\s*(?:grand |sub-?)?total\b/i.test(first);
      const counts = rows.map(filledCells).map((cells) => (isTotal(cells) ? 0 : cells.length));
      const most = Math.max(0, ...counts);
      this.#records = rows.filter((_, index) => 2 * (counts[index] ?? 0) > most);
    }
    return this.#records;
  }

  #findProducts(): Map<number, number[]> {
    if (this.#products) return this.#products;
    const rows = this.#fullRows().slice(0, ROWS_FOR_PRODUCTS);
    const columns = [...this.#names.keys()]
      .slice(0, MAX_RANKED_COLUMNS)
      .filter((column) => this.holds(column, 'number') && this.kindOf(column) !== 'id')
      .slice(0, MAX_FACTORS);
    const values = columns.map((column) =>
      rows.map((row) => (figureOf(row, 0, column, '.') ?? figureOf(row, 0, column, ','))?.value ?? Number.NaN),
    );
    this.#products = new Map();
    for (const [p, product] of values.entries()) {
      for (const [a, left] of values.entries()) {
        for (const [b, right] of values.slice(0, a).entries()) {
          if (p === a || p === b || !isProductOf(product, left, right)) continue;
          this.#products.set(columns[p] as number, [columns[a] as number, columns[b] as number]);
        }
      }
    }
    return this.#products;
  }

  #name(column: number): string {
    return this.#names[column] ?? '';
  }
}

/** Times one or zero proves nothing. */
function isProductOf(product: number[], left: number[], right: number[]): boolean {
  let telling = 0;
  for (const [row, value] of product.entries()) {
    const [a, b] = [left[row] as number, right[row] as number];
    if (Math.abs(a * b - value) > 0.011) return false;
    if (value && a && b && a !== 1 && b !== 1) telling++;
  }
  return telling >= 2;
}

/** Counting up by one, or all long and of one length with the same first digits. */
function looksLikeIds(cells: readonly string[]): boolean {
  const [first = ''] = cells;
  if (cells.length >= 4 && cells.every((cell, at) => Number(cell) === Number(first) + at)) return true;
  const isLike = (cell: string): boolean => cell.length === first.length && cell.startsWith(first.slice(0, 2));
  return cells.length >= 5 && first.length >= 6 && cells.every(isLike) && !cells.every((cell) => cell.endsWith('0'));
}

const isCode = (cell: string): boolean => CODE.test(cell) && /\d{3}|\d\D+\d\D+\d/.test(cell);

/** Of two that score alike, the one further left. */
function ranked(columns: readonly number[], scoreOf: (column: number) => number): number[] {
  if (columns.length < 2) return [...columns];
  const scored = columns.map((column, at) => ({ column, score: at < MAX_RANKED_COLUMNS ? scoreOf(column) : -1000 }));
  return scored.sort((a, b) => b.score - a.score || a.column - b.column).map(({ column }) => column);
}
