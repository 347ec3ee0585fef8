import type { Detected } from '@tallyline/client';

/** Plain words for the values of options, wherever one is shown or offered. */
export const VALUE_WORDS: Record<string, Record<string, string>> = {
  decimal: { '.': 'Decimal point: 1,234.50', ',': 'Decimal comma: 1.234,50' },
  dateOrder: { dmy: 'Day first: 31/12/2025', mdy: 'Month first: 12/31/2025', ymd: 'Year first: 2025-12-31' },
  delimiter: { ',': 'Commas', ';': 'Semicolons', '\t': 'Tabs', '|': 'Vertical bars' },
  header: { true: 'Has column headings', false: 'Has no headings' },
  normalize: { fold: 'Join names that look alike', none: 'Exactly as written' },
  blankNames: { keep: 'Count them as (blank)', fill: 'Take the name above' },
  period: { day: 'Day', week: 'Week', month: 'Month', quarter: 'Quarter', year: 'Year' },
};

export const OPTION_WORDS = {
  date: 'Dates from',
  sheet: 'Sheet',
  decimal: 'Numbers',
  dateOrder: 'Date order',
  delimiter: 'Separated by',
  header: 'Headings',
  charset: 'Text encoding',
} satisfies Partial<Record<keyof Detected, string>>;

const SPECIAL_KEYS = new Map([
  ['#file', 'File'],
  ['#sheet', 'Sheet'],
  ['#section', 'Section'],
]);

export function columnName(column: string): string {
  return SPECIAL_KEYS.get(column) ?? column.replace(/^#(\d+)$/, 'Column $1');
}

export function describeValue(option: string, value: string): string {
  if (['groupBy', 'sum', 'date'].includes(option)) return columnName(value);
  if (option === 'table') return `Table ${value.slice(1)}`;
  return VALUE_WORDS[option]?.[value] ?? value;
}

export const groupName = (name: string): string => name || '(blank)';

export const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

/** Such as "A, B and C". */
export function joined(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} and ${words.at(-1)}` : (words[0] ?? '');
}

/** Some of the service's messages end without a full stop. */
export function asSentence(message: string): string {
  return /[.?!]$/.test(message) ? message : `${message}.`;
}
