// The service's messages advise programmers on options. Where one would, the page says the same from the code and the
// fields beside it, and has buttons for the advice. Any other message is shown as it came.
import type { Job, Warning } from '@tallyline/client';
import { counted, formatCount } from '../figures/format.ts';
import { asSentence, columnName } from './wording.ts';

interface Facts {
  column: string;
  line: string;
  /** The first choice. Its first candidate is the one in use, if any is. */
  option: string;
  candidates: string[];
}

const mark = ({ candidates }: Facts): string => `a decimal ${candidates[0] === '.' ? 'point' : 'comma'}`;
const order = ({ candidates: [used = ''] }: Facts): string => `${{ dmy: 'day', mdy: 'month' }[used] ?? 'year'} first`;

const WARNINGS: Record<string, (facts: Facts) => string> = {
  MIXED_CURRENCIES: ({ column }) =>
    `${column} names several currencies, and their amounts were added up as they stand.`,
  SIGN_COLUMN: ({ column }) => `${column} tells debits from credits, but both were added up as positive.`,
  SEVERAL_TABLES: ({ candidates }) => `The file holds ${counted(candidates.length, 'table')}, and only one was read.`,
  SEVERAL_SHEETS: ({ candidates }) => `Of ${counted(candidates.length, 'sheet')}, only “${candidates[0]}” was read.`,
  SEVERAL_DATE_COLUMNS: ({ column }) => `The dates are those in ${column}.`,
  DECIMAL_ASSUMED: (facts) => `No number in ${facts.column} shows its decimal mark, so ${mark(facts)} was assumed.`,
  DECIMAL_MIXED: (facts) =>
    `The numbers in ${facts.column} are written in two ways, and were read with ${mark(facts)}.`,
  DATE_ORDER_ASSUMED: (facts) => `The dates in ${facts.column} do not show their order, and were read ${order(facts)}.`,
  DATE_ORDER_MIXED: (facts) => `The dates in ${facts.column} are written in two ways, and were read ${order(facts)}.`,
  CHARSET_ASSUMED: ({ candidates }) =>
    `The text encoding was taken to be ${candidates[0]}. Check that the names read well.`,
  CHARSET_MIXED: ({ candidates }) => `The file mixes text encodings, and was read as ${candidates[0]}.`,
  SIMILAR_NAMES: ({ option }) =>
    option === 'normalize' ? 'Some names that look alike were totalled apart.' : 'A ditto mark was totalled as a name.',
  HEADER_ASSUMED: ({ line }) => `Line ${line} was counted as data, but may hold the headings.`,
  DATA_ABOVE_HEADER: ({ line }) => `Line ${line} looks like data, but stands above the headings and was not counted.`,
};

const ERRORS: Record<string, (facts: Facts, job: Job) => string> = {
  NUMBER_AMBIGUOUS: ({ column }) => `In ${column}, 1.234 could be a little over one or over a thousand.`,
  DATE_AMBIGUOUS: ({ column }) => `In ${column}, no date shows which number is the day.`,
  COLUMN_AMBIGUOUS: () => 'More than one would fit.',
  COLUMN_NOT_FOUND: ({ column }, job) =>
    job.column ? `There is no column ${column}.` : 'None of the columns looks like it.',
};

function factsOf({ column = '', line = 0, choices: [choice] = [] }: Omit<Warning, 'code' | 'message'>): Facts {
  return { option: '', candidates: [], ...choice, column: `“${columnName(column)}”`, line: formatCount(line) };
}

export function describeWarning(warning: Warning): string {
  const { code, message, file, line, choices } = warning;
  const own =
    code === 'UNDATED_ROWS_FILTERED' && line
      ? `The chosen dates leave out the rows that have none, first on line ${formatCount(line)}.`
      : choices && WARNINGS[code]?.(factsOf(warning));
  return own ? `${file ? `${file}: ` : ''}${own}` : asSentence(message);
}

export function describeFailure(job: Job): string {
  const { errorCode = '', error, line, column, choices } = job;
  if (errorCode === 'NO_VALID_ROWS' && line) {
    const place = column ? `, in “${columnName(column)}”` : '';
    return `No row has all that this needs. The first fault is on line ${formatCount(line)}${place}.`;
  }
  const own = choices?.length && ERRORS[errorCode]?.(factsOf(job), job);
  if (own) return own;
  if (errorCode === 'COLUMN_NOT_FOUND' && column)
    return `A column “${columnName(column)}” is needed, and is not there.`;
  return asSentence(error ?? 'This was stopped before it finished, so there are no totals');
}
