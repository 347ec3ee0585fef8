import { readSerialDate } from '../../values/dates.ts';
import { SECTION } from '../column-labels.ts';
import type { Content } from '../contents.ts';
import type { LocatedTable } from '../tables/locate.ts';
import { holdsUsualName, isAside, isUsualName, type Meaning } from '../vocabulary.ts';
import type { ColumnRanking, MeasureKind } from './ranking.ts';

/** The columns that fit a role, the best first. One is an answer, and several are a question. */
export interface Candidates {
  fitting: number[];
  /** Those that were passed over, though somebody might have meant them. */
  rivals: number[];
}

const NONE: Candidates = { fitting: [], rivals: [] };
const MAIN: MeasureKind[] = ['sales', 'amount', 'money'];

/** Finds columns for the roles that the options leave open. Each search takes the columns that have no role yet. */
export class CandidateSearch {
  readonly #names: readonly string[];
  readonly #ranking: ColumnRanking;
  readonly #hasRows: boolean;
  readonly #inWorkbook: boolean;

  constructor({ names, records }: LocatedTable, ranking: ColumnRanking) {
    this.#names = names;
    this.#ranking = ranking;
    this.#hasRows = records.length > 0;
    this.#inWorkbook = records[0]?.numeric !== undefined;
  }

  keysByName(free: readonly number[]): Candidates {
    const [departments, categories] = [this.#exactly(free, 'department'), this.#exactly(free, 'category')];
    if (departments.length > 0) return { fitting: departments, rivals: categories };
    if (categories.length > 0) return { fitting: categories, rivals: [] };
    const longer = this.#keyLike(free).filter((column) => this.#holds(column, 'text') && !isAside(this.#name(column)));
    return { fitting: this.#ranking.asKeys(longer), rivals: [] };
  }

  /** Departments may be numbered, so with no text at all, any column that is left will do. */
  keysByContent(free: readonly number[]): Candidates {
    const ranking = this.#ranking;
    const texts = [...new Set([...this.#keyLike(free), ...free.filter((column) => this.#holds(column, 'text'))])];
    const section = texts.some((column) => ranking.holdsHeadings(column)) ? [SECTION] : [];
    if (texts.length === 1 && section.length === 0) return { fitting: texts, rivals: [] };
    const names = [...section, ...texts.filter((column) => !ranking.isNoKey(column))];
    const passed = without(texts, names).filter((column) => !ranking.holdsHeadings(column));
    if (names.length > 0) return { fitting: ranking.asKeys(names), rivals: passed };
    const rest = texts.length > 0 ? texts : free.filter((column) => this.#holds(column, 'number'));
    return { fitting: ranking.asKeys(rest), rivals: [] };
  }

  sumsByName(free: readonly number[]): Candidates {
    const ranking = this.#ranking;
    const exact = this.#exactly(free, 'sum');
    if (exact.length > 0) return { fitting: ranking.asMeasures(exact), rivals: this.#totalsOfCount(exact) };
    const longer = this.#within(free, 'sum').filter((column) => this.#holds(column, 'number'));
    const plain = longer.filter((column) => !isAside(this.#name(column)));
    if (!this.#hasRows || longer.length === 0) return { fitting: plain, rivals: [] };

    const numbers = this.#numbers(free);
    const ofKind = (list: readonly number[], ...kinds: MeasureKind[]): number[] =>
      ranking.asMeasures(list.filter((column) => kinds.includes(ranking.kindOf(column))));
    const main = ofKind(numbers, ...MAIN);
    const amounts = ofKind(plain, 'amount').length > 0 ? ofKind(plain, 'amount') : ofKind(longer, 'amount');
    if (amounts.length === 1) return { fitting: amounts, rivals: without(main, amounts) };
    if (amounts.length > 1) return { fitting: main, rivals: [] };

    // What is left has the word for sales, but is a price, a count, a side amount or an id.
    const lesser = ranking.asMeasures(plain.filter((column) => ranking.kindOf(column) !== 'id'));
    const [best] = lesser;
    if (best === undefined) return NONE;
    const counts = ofKind(numbers, 'quantity');
    const isUnitPrice =
      ranking.productsOf(best).length > 0 || counts.some((column) => !/units/i.test(this.#name(column)));
    if (ranking.kindOf(best) === 'price' && lesser.length === 1 && !isUnitPrice)
      return { fitting: lesser, rivals: main };
    const better = main.length > 0 ? main : numbers.filter((column) => ranking.isProduct(column) && column !== best);
    if (better.length > 0) return { fitting: better, rivals: lesser };
    if (lesser.length > 1) return { fitting: ranking.asMeasures(numbers), rivals: [] };
    return { fitting: lesser, rivals: ranking.asMeasures(without(numbers, lesser)) };
  }

  sumsByContent(free: readonly number[]): Candidates {
    if (!this.#hasRows) return { fitting: free.slice(-1), rivals: [] };
    const ranking = this.#ranking;
    const all = free.filter((column) => this.#holds(column, 'number'));
    const numbers = this.#numbers(free);
    const unread = ranking.asMeasures(free.filter((column) => this.#isAmountWithoutNumbers(column)));
    if (
      unread.length > 0 &&
      numbers.every((column) => ['quantity', 'price', 'ratio'].includes(ranking.kindOf(column)))
    ) {
      // A blank column of a text file has nothing to misread. In a workbook it may hold formulas with no saved value.
      const isLost = this.#inWorkbook || ranking.profile(unread[0] as number).cells.length > 0;
      if (isLost) return { fitting: unread.slice(0, 1), rivals: [] };
      if (numbers.length === 1) return { fitting: numbers, rivals: unread };
    }
    if (all.length < 2) return { fitting: all, rivals: [] };
    const plain = numbers.filter((column) => !isAside(this.#name(column)) || MAIN.includes(ranking.kindOf(column)));
    const fitting = plain.length === 1 ? plain : numbers.length > 0 ? numbers : all;
    return { fitting: ranking.asMeasures(fitting), rivals: ranking.asMeasures(without(all, fitting)) };
  }

  /** The first with a date's name, or else the first that holds dates. A nearly empty column loses to a full one. */
  dates(free: readonly number[]): Candidates {
    const longer = this.#within(free, 'date');
    const named = [...new Set([...this.#exactly(free, 'date'), ...longer.filter((at) => this.#holds(at, 'date'))])];
    const fillOf = (column: number): number => this.#ranking.profile(column).fill;
    const isFull = (column: number): boolean => !this.#hasRows || fillOf(column) > 0.25;
    let found = named;
    if (this.#hasRows && !named.some(isFull)) {
      const dated = free.filter((column) => this.#holds(column, 'date'));
      const serial = longer.filter((column) => this.#holdsSerialDates(column));
      found = [...new Set([...named, ...dated, ...serial])];
    }
    const most = Math.max(...found.map(fillOf));
    const fitting = found.filter((column) => 2 * fillOf(column) > most || most === 0).slice(0, 1);
    return { fitting, rivals: without(found, fitting) };
  }

  /** Some call a count `Amount`. Then another column is that times a price. */
  #totalsOfCount([column, other]: readonly number[]): number[] {
    if (column === undefined || other !== undefined || this.#names.length < 4) return [];
    const { cells } = this.#ranking.profile(column);
    if (!cells.every((cell) => /^\d{1,3}$/.test(cell)) || !/^am/i.test(this.#name(column))) return [];
    return this.#ranking.productsOf(column).filter((product) => MAIN.includes(this.#ranking.kindOf(product)));
  }

  /** The name is of money, but the cells are blank, or have digits that could not be read. */
  #isAmountWithoutNumbers(column: number): boolean {
    const { content, cells } = this.#ranking.profile(column);
    if (content === 'number' || content === 'date' || !cells.every((cell) => /\p{Nd}|^#/u.test(cell))) return false;
    return (
      MAIN.includes(this.#ranking.kindOf(column)) &&
      !isAside(this.#name(column)) &&
      !/\b(?:order|invoice|method|type|channel)\b/i.test(this.#name(column))
    );
  }

  #holdsSerialDates(column: number): boolean {
    const { content, cells } = this.#ranking.profile(column);
    const isDateName = !holdsUsualName(this.#name(column), 'sum') && !/to date/i.test(this.#name(column));
    return content === 'number' && isDateName && cells.every((cell) => readSerialDate(cell));
  }

  #numbers(free: readonly number[]): number[] {
    return free.filter((column) => this.#holds(column, 'number') && this.#ranking.kindOf(column) !== 'id');
  }

  #keyLike(free: readonly number[]): number[] {
    return [...new Set([...this.#within(free, 'department'), ...this.#within(free, 'category')])];
  }

  #exactly(free: readonly number[], meaning: Meaning): number[] {
    return free.filter((column) => isUsualName(this.#name(column), meaning));
  }

  #within(free: readonly number[], meaning: Meaning): number[] {
    return free.filter((column) => holdsUsualName(this.#name(column), meaning));
  }

  /** Under a header alone, any column may hold anything. */
  #holds(column: number, content: Content): boolean {
    return !this.#hasRows || this.#ranking.holds(column, content);
  }

  #name(column: number): string {
    return this.#names[column] ?? '';
  }
}

function without(columns: readonly number[], others: readonly number[]): number[] {
  const taken = new Set(others);
  return columns.filter((column) => !taken.has(column));
}
