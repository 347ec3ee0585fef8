import type { ReadOptions, Warning } from '@tallyline/contracts';
import { type Choice, JobError } from '@tallyline/contracts/errors';
import { CONDITIONS, type Query } from '../../query/query.ts';
import { headerKey } from '../../values/names.ts';
import { listed, quoted } from '../../wording.ts';
import { columnLabels, labelOf, positionOf, SECTION, SECTION_LABEL } from '../column-labels.ts';
import type { Columns } from '../plan.ts';
import type { LocatedTable } from '../tables/locate.ts';
import { CandidateSearch, type Candidates } from './candidates.ts';
import type { ColumnRanking } from './ranking.ts';

const PURPOSE = { groupBy: 'group by', sum: 'add up' };
type Role = keyof typeof PURPOSE;

/** Finds the columns: as the options name them, else by their usual names, else by what they hold. */
export class ColumnFinder {
  readonly warnings: Warning[] = [];
  readonly #table: LocatedTable;
  readonly #options: ReadOptions;
  readonly #labels: string[];
  readonly #ranking: ColumnRanking;
  readonly #search: CandidateSearch;
  /** Columns that have no role yet. */
  #free: number[];

  constructor(table: LocatedTable, ranking: ColumnRanking, options: ReadOptions) {
    this.#table = table;
    this.#options = options;
    this.#labels = columnLabels(table.names);
    this.#ranking = ranking;
    this.#search = new CandidateSearch(table, ranking);
    this.#free = table.columns;
  }

  find(query: Query): Columns {
    const options = this.#options;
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

    // A name is better evidence than content, so every role has its pick by name before any goes by content.
    const namedKey = givenKeys ? undefined : this.#take(this.#search.keysByName(this.#free));
    const namedSum = givenInputs ? undefined : this.#take(this.#search.sumsByName(this.#free));
    const date = givenDate?.[0] ?? this.#findDate();
    const sum = namedSum?.fitting.length === 0 ? this.#take(this.#search.sumsByContent(this.#free)) : namedSum;
    const key = namedKey?.fitting.length === 0 ? this.#search.keysByContent(this.#free) : namedKey;

    const detected = Object.entries({ groupBy: key, sum }).filter(([, found]) => found) as [Role, Candidates][];
    this.#settle(detected);
    const [keys, inputs] = [key, sum].map((found) => found?.fitting.slice(0, 1) ?? []) as [number[], number[]];
    return { keys: givenKeys ?? keys, inputs: givenInputs ?? inputs, date, conditions };
  }

  /** The columns that an option names. Undefined if it leaves them to be detected. */
  #given(option: string, texts: readonly (string | null)[]): number[] | undefined {
    return texts.includes(null) ? undefined : this.#claim(texts.map((text) => this.#lookUp(option, text as string)));
  }

  #findDate(): number | null {
    const { from, to, period } = this.#options;
    const found = this.#take(this.#search.dates(this.#free));
    const [date] = found.fitting;
    if (date !== undefined) {
      this.#noteRivals('date', date, found.rivals);
      return date;
    }
    if (from ?? to) throw this.#notFound('date', 'The options from and to need a date column, and none was found');
    const message = 'No date column was found, so no row has a period. Set date to name one.';
    const choices = choicesOf('date', this.#labelled(this.#free));
    if (period) this.warnings.push({ code: 'NO_DATE_COLUMN', message, choices });
    return null;
  }

  #lookUp(option: string, text: string): number {
    const { names, aliases, columns: all } = this.#table;
    const key = headerKey(text);
    const named = all.filter((column) => headerKey(names[column] as string) === key);
    const columns = named.length > 0 ? named : all.filter((at) => aliases[at]?.some((name) => headerKey(name) === key));
    const [first = positionOf(text), ...others] = columns;
    if (first === undefined && key === SECTION_LABEL && (option === 'keys' || option === 'groupBy')) return SECTION;
    if (others.length > 0 && !this.#options.guess) {
      const candidates = this.#labelled(columns);
      const message = `Several columns are named ${quoted(text)}. Set ${option} to one of ${listed(candidates)}.`;
      throw new JobError('COLUMN_AMBIGUOUS', message, choicesOf(option, candidates), { column: text });
    }
    if (first === undefined || first >= names.length) {
      throw this.#notFound(option, `There is no column ${quoted(text)}`, text);
    }
    this.#noteRivals(option, first, others);
    return first;
  }

  /** Fails unless each role has one column, or may take its best. */
  #settle(detected: [Role, Candidates][]): void {
    const missing = detected.find(([, { fitting }]) => fitting.length === 0)?.[0];
    if (missing) {
      const advice = this.#table.names.length === 1 ? '; if the file has more than one, set delimiter' : '';
      throw this.#notFound(missing, `No column to ${PURPOSE[missing]} was found${advice}`);
    }
    const hasRows = this.#table.records.length > 0;
    const choices = detected
      .filter(([, { fitting }]) => fitting.length > 1)
      .map(([option, { fitting }]) => ({ option, candidates: this.#labelled(fitting) }));
    if (choices.length > 0 && hasRows && !this.#options.guess) {
      const sentences = choices.map(
        ({ option, candidates }) =>
          `It is not clear which column to ${PURPOSE[option]}. Set ${option} to one of ${listed(candidates)}.`,
      );
      throw new JobError('COLUMN_AMBIGUOUS', sentences.join(' '), choices);
    }
    for (const [role, { fitting, rivals }] of detected) {
      const others = fitting.length > 1 ? fitting.slice(1) : rivals;
      if (hasRows || fitting.length === 1) this.#noteRivals(role, fitting[0] as number, others);
    }
  }

  /** Offers every column, the likeliest for the option first. */
  #notFound(option: string, problem: string, column?: string): JobError {
    const { columns } = this.#table;
    const { keys, measures } = this.#ranking.suggestions(columns);
    const dates = columns.filter((at) => this.#ranking.holds(at, 'date'));
    const best = { groupBy: keys, keys, sum: measures, measures, date: dates }[option] ?? [];
    const labels = this.#labelled([...new Set([...best, ...columns])]);
    const message = `${problem}. The columns for ${option} are ${listed(labels)}.`;
    return new JobError('COLUMN_NOT_FOUND', message, choicesOf(option, labels), { column });
  }

  #noteRivals(option: string, taken: number, rivals: number[]): void {
    if (rivals.length === 0) return;
    const candidates = this.#labelled([taken, ...rivals]);
    const [column = '', ...others] = candidates;
    this.warnings.push({
      code: option === 'date' ? 'SEVERAL_DATE_COLUMNS' : 'COLUMN_ASSUMED',
      message: `The column ${quoted(column)} was used, not ${listed(others)}. Set ${option} to choose another.`,
      choices: choicesOf(option, candidates),
      column,
    });
  }

  #take(candidates: Candidates): Candidates {
    this.#claim(candidates.fitting);
    return candidates;
  }

  #claim(columns: number[]): number[] {
    const claimed = new Set(columns);
    this.#free = this.#free.filter((column) => !claimed.has(column));
    return columns;
  }

  #labelled(columns: readonly number[]): string[] {
    return columns.map((column) => labelOf(this.#labels, column));
  }
}

/** A choice's candidate is a whole value of its option, so only an option that holds one column has any. */
const choicesOf = (option: string, candidates: string[]): Choice[] =>
  ['groupBy', 'sum', 'date'].includes(option) ? [{ option, candidates }] : [];
