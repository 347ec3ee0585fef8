// A view is one question about a stored file: a job, known by its options. Reshaping gives the options of another.
import type { Job, ReadOptions } from '@tallyline/client';
import { sumOf } from '@tallyline/contracts/measures';
import { columnName, joined } from '../text/wording.ts';
import { buildMeasure, type Measure, readMeasure } from './measures.ts';

/** The job that owns the upload. All the views of a file have the same. */
export const fileIdOf = (job: Job): string => job.sourceJobId ?? job.id;

export function keysOf({ options, columns, detected }: Job): string[] {
  return columns?.keys ?? options.keys ?? [detected?.groupBy ?? options.groupBy ?? []].flat();
}

export function measuresOf({ options, columns, detected }: Job): Measure[] {
  if (options.measures) return options.measures.map(readMeasure);
  const column = detected?.sum ?? options.sum;
  // The service names a measure that it chose by its bare text.
  return column ? [{ ...buildMeasure('sum', [column]), name: columns ? sumOf(column) : 'total' }] : [];
}

/** Such as "Total by Product line". Undefined until the columns are known. */
export function questionOf(job: Job): string | undefined {
  const [keys, measures] = [keysOf(job).map(columnName), measuresOf(job).map(({ label }) => label)];
  return keys.length > 0 && measures.length > 0 ? `${joined(measures)} by ${joined(keys)}` : undefined;
}

/** What one line of the totals is. */
export function groupNoun(job: Job): string {
  const [key = '', ...others] = keysOf(job);
  if (others.length > 0) return 'group';
  return key === '#file' ? 'file' : /^(department|dept)/i.test(key) ? 'department' : 'group';
}

export function without<Options extends ReadOptions>(options: Options, ...names: string[]): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !names.includes(name))) as Options;
}

/** Other keys or measures. The ones that stay are named too, or the service might now guess different ones. */
export function withColumns(job: Job, change: { keys?: string[]; measures?: Measure[] }): ReadOptions {
  // Files that call a column by different names must each go on finding their own.
  const canName = job.status === 'completed' && !job.warnings.some(({ code }) => code === 'COLUMNS_DIFFER');
  const { keys = canName ? keysOf(job) : undefined, measures = canName ? measuresOf(job) : undefined } = change;
  let { options } = job;
  if (keys) options = { ...without(options, 'groupBy'), keys: [...new Set(keys)] };
  if (!measures) return options;
  const distinct = new Map(measures.map(({ label, text }) => [label, text]));
  return { ...without(options, 'sum'), measures: [...distinct.values()] };
}

/** These decide which columns there are, so what was asked of the old ones cannot be kept. */
const SHAPING = ['table', 'sheet', 'header', 'delimiter', 'charset'];
const ABOUT_COLUMNS = ['groupBy', 'keys', 'sum', 'measures', 'date', 'filters', 'exclude', 'negate'];
const JSON_VALUED = ['keys', 'measures', 'filters', 'exclude', 'negate', 'header', 'maxSkipped'];
const REPLACES: Record<string, string> = { groupBy: 'keys', keys: 'groupBy', sum: 'measures', sheet: 'table' };

/** Sets an option from its text, as a `choice` or a form gives it. Empty text leaves the option to the service. */
export function withOption(options: ReadOptions, option: string, text: string): ReadOptions {
  const base = SHAPING.includes(option) ? { ...without(options, ...ABOUT_COLUMNS), guess: true } : options;
  const rest = without(base, option, REPLACES[option] ?? option);
  return text === '' ? rest : { ...rest, [option]: JSON_VALUED.includes(option) ? JSON.parse(text) : text };
}

export type Condition = 'filters' | 'exclude';

export const valuesIn = (options: ReadOptions, condition: Condition, column: string): string[] =>
  Object.entries(options[condition] ?? {}).flatMap(([name, values]) => (name === column ? values : []));

/** Replaces whatever is asked of a column's values. With no values, all its rows count. */
export function withValues(options: ReadOptions, condition: Condition, column: string, values: string[]): ReadOptions {
  const changed = (['filters', 'exclude'] as const).flatMap((name) => {
    const entries = Object.entries(options[name] ?? {}).filter(([other]) => other !== column);
    if (name === condition && values.length > 0) entries.push([column, values]);
    return entries.length > 0 ? [[name, Object.fromEntries(entries)]] : [];
  });
  return { ...without(options, 'filters', 'exclude'), ...Object.fromEntries(changed) };
}

/** A heading is no column, so no filter can name it. */
export const canNarrow = (job: Job): boolean => !keysOf(job).includes('#section');

/**
 * Only the rows that have these names under the first keys. One bar says little, so the view moves on to the keys that
 * remain, or to the best of `candidates` that is not yet in use.
 */
export function narrowedTo(job: Job, names: readonly string[], candidates: readonly string[]): ReadOptions {
  const keys = keysOf(job);
  const filtered = (options: ReadOptions): ReadOptions =>
    names.reduce((all, name, at) => withValues(all, 'filters', keys[at] as string, [name]), options);
  // A name that was filled in from above matches a filter only while its column is a key.
  if (job.options.blankNames === 'fill') return filtered(job.options);
  if (keys.length > names.length) return filtered(withColumns(job, { keys: keys.slice(names.length) }));
  const next = candidates.find((key) => !keys.includes(key) && valuesIn(job.options, 'filters', key).length !== 1);
  if (next === undefined) return filtered(job.options);
  // Rows with no name under the new key are kept, so that the new bars add up to the one that was chosen.
  return { ...filtered(withColumns(job, { keys: [next] })), blankNames: 'keep' };
}
