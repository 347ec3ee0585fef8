import type { ReadOptions, Warning } from '@tallyline/contracts';
import { type Choice, JobError } from '@tallyline/contracts/errors';
import { CONDITIONS, type Query } from '../query/query.ts';
import { headerKey } from '../values/names.ts';
import { listed, quoted } from '../wording.ts';
import { columnLabels, positionOf } from './column-labels.ts';
import { type Content, contentOfColumn } from './contents.ts';
import type { Columns } from './plan.ts';
import type { SampleRow } from './sample.ts';
import { holdsUsualName, isAside, isUsualName, type Meaning } from './vocabulary.ts';

const PURPOSE = { groupBy: 'group by', sum: 'add up' };
type Role = keyof typeof PURPOSE;

/** Finds the columns: as the options name them, else by their usual names, else by what they hold. */
export class ColumnFinder {
  readonly warnings: Warning[] = [];
  readonly #names: readonly string[];
  readonly #labels: string[];
  readonly #rows: readonly SampleRow[];
  readonly #contents: Content[] = [];
  /** Columns that have no role yet. */
  #free: number[];

  constructor(names: readonly string[], rows: readonly SampleRow[]) {
    this.#names = names;
    this.#labels = columnLabels(names);
    this.#rows = rows;
    this.#free = names.map((_, column) => column);
  }

  find(options: ReadOptions, query: Query): Columns {
    const givenKeys = this.#given(options.keys ? 'keys' : 'groupBy', query.keys);
    const givenInputs = this.#given(options.measures ? 'measures' : 'sum', query.inputs);
    const givenDate = this.#given('date', [options.date ?? null]);
    const conditions = CONDITIONS.flatMap((kind) =>
      Object.entries(options[kind] ?? {}).map(([text, values]) => ({
        kind,
        column: this.#lookUp(kind, text),
        values: [values].flat(),
      })),
    );

    const namedGroups = givenKeys ?? this.#claim(this.#groupsByName());
    const namedSums = givenInputs ?? this.#claim(this.#sumsByName());
    const date = givenDate?.[0] ?? this.#findDate(options);
    const sums = givenInputs ?? firstFilled(namedSums, () => this.#claim(this.#sumsByContent()));
    const groups = firstFilled(namedGroups, () => this.#groupsByContent());

    if (!givenKeys && groups.length === 0) throw this.#noneFits('groupBy');
    if (!givenInputs && sums.length === 0) throw this.#noneFits('sum');
    if (this.#rows.length > 0)
      this.#refuseAmbiguity({ groupBy: givenKeys ? [] : groups, sum: givenInputs ? [] : sums });
    return { keys: givenKeys ?? groups.slice(0, 1), inputs: givenInputs ?? sums.slice(0, 1), date, conditions };
  }

  /** The columns that an option names. Undefined if it leaves them to be detected. */
  #given(option: string, texts: readonly (string | null)[]): number[] | undefined {
    return texts.includes(null) ? undefined : this.#claim(texts.map((text) => this.#lookUp(option, text as string)));
  }

  #groupsByName(): number[] {
    const [departments, categories] = [this.#exactly('department'), this.#exactly('category')];
    if (departments.length === 1 && categories.length > 0) this.#passOver('groupBy', departments, categories);
    const longer = (meaning: Meaning): number[] =>
      this.#within(meaning).filter((column) => this.#holds(column, 'text') && !this.#isAside(column));
    return firstFilled(departments, categories, () => [...longer('department'), ...longer('category')]);
  }

  #sumsByName(): number[] {
    return firstFilled(this.#exactly('sum'), () =>
      this.#within('sum').filter((column) => this.#holds(column, 'number') && !this.#isAside(column)),
    );
  }

  #findDate({ from, to, period }: ReadOptions): number | null {
    const dated = this.#free.filter((column) => this.#holds(column, 'date'));
    const named = [...new Set([...this.#exactly('date'), ...this.#within('date').filter((at) => dated.includes(at))])];
    const [date, ...others] = named.length > 0 || this.#rows.length === 0 ? named : dated;
    if (date === undefined) {
      if (from ?? to) throw this.#notFound('date', 'The options from and to need a date column, and none was found');
      const message = 'No date column was found, so no row has a period. Set date to name one.';
      if (period) this.warnings.push({ code: 'NO_DATE_COLUMN', message });
      return null;
    }
    if (others.length > 0) this.#passOver('date', [date], others);
    this.#claim([date]);
    return date;
  }

  #sumsByContent(): number[] {
    if (this.#rows.length === 0) return this.#free.slice(-1);
    const numbers = this.#free.filter((column) => this.#holds(column, 'number'));
    const amounts = numbers.filter((column) => !this.#isAside(column));
    if (amounts.length !== 1) return numbers;
    const asides = numbers.filter((column) => column !== amounts[0]);
    if (asides.length > 0) this.#passOver('sum', amounts, asides);
    return amounts;
  }

  /** Departments may be numbered, so with no text at all, any column that is left will do. */
  #groupsByContent(): number[] {
    const texts = this.#free.filter((column) => this.#holds(column, 'text'));
    const numbered = [...this.#within('department'), ...this.#within('category')];
    return firstFilled([...new Set([...numbered, ...texts])], () =>
      this.#free.filter((column) => this.#holds(column, 'number')),
    );
  }

  #lookUp(option: string, text: string): number {
    const key = headerKey(text);
    const columns = this.#names.flatMap((name, column) => (headerKey(name) === key ? [column] : []));
    if (columns.length > 1) {
      const candidates = this.#labelled(columns);
      const message = `Several columns are named ${quoted(text)}. Set ${option} to one of ${listed(candidates)}.`;
      throw new JobError('COLUMN_AMBIGUOUS', message, choicesOf(option, candidates));
    }
    const column = columns[0] ?? positionOf(text);
    if (column !== undefined && column < this.#names.length) return column;
    throw this.#notFound(option, `There is no column ${quoted(text)}`);
  }

  #refuseAmbiguity(found: Record<Role, number[]>): void {
    const choices: Choice[] = Object.entries(found)
      .filter(([, columns]) => columns.length > 1)
      .map(([option, columns]) => ({ option, candidates: this.#labelled(columns) }));
    if (choices.length === 0) return;
    const sentences = choices.map(
      ({ option, candidates }) =>
        `It is not clear which column to ${PURPOSE[option as Role]}. Set ${option} to one of ${listed(candidates)}.`,
    );
    throw new JobError('COLUMN_AMBIGUOUS', sentences.join(' '), choices);
  }

  #noneFits(role: Role): JobError {
    const advice = this.#names.length === 1 ? '; if the file has more than one, set delimiter' : '';
    return this.#notFound(role, `No column to ${PURPOSE[role]} was found${advice}`);
  }

  #notFound(option: string, problem: string): JobError {
    const message = `${problem}. The columns for ${option} are ${listed(this.#labels)}.`;
    return new JobError('COLUMN_NOT_FOUND', message, choicesOf(option, this.#labels));
  }

  #passOver(option: Role | 'date', taken: number[], others: number[]): void {
    const [chosen, rest] = [taken, others].map((columns) => listed(this.#labelled(columns)));
    this.warnings.push({
      code: option === 'date' ? 'SEVERAL_DATE_COLUMNS' : 'COLUMN_ASSUMED',
      message: `The column ${chosen} was used, not ${rest}. Set ${option} to choose another.`,
    });
  }

  #claim(columns: number[]): number[] {
    this.#free = this.#free.filter((column) => !columns.includes(column));
    return columns;
  }

  #exactly(meaning: Meaning): number[] {
    return this.#free.filter((column) => isUsualName(this.#names[column] as string, meaning));
  }

  #within(meaning: Meaning): number[] {
    return this.#free.filter((column) => holdsUsualName(this.#names[column] as string, meaning));
  }

  #isAside(column: number): boolean {
    return isAside(this.#names[column] as string);
  }

  /** Under a header alone, any column may hold anything. */
  #holds(column: number, content: Content): boolean {
    this.#contents[column] ??= contentOfColumn(this.#rows, column);
    return this.#rows.length === 0 || this.#contents[column] === content;
  }

  #labelled(columns: readonly number[]): string[] {
    return columns.map((column) => this.#labels[column] as string);
  }
}

/** A choice's candidate is a whole value of its option, so only an option that holds one column has any. */
const choicesOf = (option: string, candidates: string[]): Choice[] =>
  ['groupBy', 'sum', 'date'].includes(option) ? [{ option, candidates }] : [];

function firstFilled(...lists: (number[] | (() => number[]))[]): number[] {
  for (const list of lists) {
    const columns = typeof list === 'function' ? list() : list;
    if (columns.length > 0) return columns;
  }
  return [];
}
