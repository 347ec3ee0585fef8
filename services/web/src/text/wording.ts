import type { Detected, ReadOptions } from '@tallyline/client';
import { formatDay } from '../figures/format.ts';

/** Plain words for the values of options, wherever one is shown or offered. */
export const VALUE_WORDS: Record<string, Record<string, string>> = {
  decimal: { '.': 'Decimal point: 1,234.50', ',': 'Decimal comma: 1.234,50' },
  dateOrder: { dmy: 'Day first: 31/12/2025', mdy: 'Month first: 12/31/2025', ymd: 'Year first: 2025-12-31' },
  delimiter: { ',': 'Commas', ';': 'Semicolons', '\t': 'Tabs', '|': 'Vertical bars' },
  header: { true: 'Has column headings', false: 'Has no headings' },
  normalize: { title: 'Same name in any case', none: 'Exactly as written' },
  period: { day: 'Day', week: 'Week', month: 'Month', quarter: 'Quarter', year: 'Year' },
};

export const OPTION_WORDS = {
  groupBy: 'Group by',
  sum: 'Add up',
  date: 'Dates from',
  sheet: 'Sheet',
  decimal: 'Numbers',
  dateOrder: 'Date order',
  delimiter: 'Separated by',
  header: 'Headings',
  charset: 'Text encoding',
} satisfies Partial<Record<keyof Detected, string>>;

export function columnName(column: string): string {
  return column.replace(/^#(\d+)$/, 'Column $1');
}

export function describeValue(option: string, value: string): string {
  if (['groupBy', 'sum', 'date'].includes(option)) return columnName(value);
  return VALUE_WORDS[option]?.[value] ?? value;
}

/** Each way in which a job counts less than the whole file. */
export function scopeOf({ from, to, filters = {} }: ReadOptions): string[] {
  const scope = Object.entries(filters).map(
    ([column, values]) =>
      `${columnName(column)} is ${[values]
        .flat()
        .map((value) => value || 'empty')
        .join(' or ')}`,
  );
  if (from && to) return [`${formatDay(from)} to ${formatDay(to)}`, ...scope];
  if (from) return [`From ${formatDay(from)}`, ...scope];
  return to ? [`Up to ${formatDay(to)}`, ...scope] : scope;
}

/** What one line of the totals is: a department, unless the reader chose another column. */
export function groupNoun(options: ReadOptions, detected: Detected): string {
  return options.groupBy && !/^(department|dept)/i.test(detected.groupBy) ? 'group' : 'department';
}
