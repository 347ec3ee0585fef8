import type { ReadOptions, Warning } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';

const ABOUT_DATES = ['DATE_ORDER_ASSUMED', 'DATE_ORDER_MIXED', 'INVALID_DATES', 'SERIAL_DATES', 'SEVERAL_DATE_COLUMNS'];

/** Under `strict`, throws on the first warning that may bear on a figure. `agrees`: the files' own totals are ours. */
export function refuseDoubt(options: ReadOptions, warnings: readonly Warning[], agrees: boolean): void {
  const doubt = options.strict ? warnings.find(({ code }) => mayBearOnFigure(code, options, agrees)) : undefined;
  if (!doubt) return;
  const { code, message, choices = [], line, column } = doubt;
  const settings = [...new Set(choices.map(({ option }) => option))].join(' or ');
  const advice = settings === '' ? 'Mend the file' : `Settle it with ${settings}`;
  const error = `strict is set, and there is a warning ${code}: ${message} ${advice}, or leave strict out.`;
  throw new JobError('DOUBTFUL', error, choices, { line, column });
}

/** A warning is harmless if the query does not use what it speaks of, or an option has accepted it. */
function mayBearOnFigure(code: string, options: ReadOptions, agrees: boolean): boolean {
  if (ABOUT_DATES.includes(code)) return (options.from ?? options.to ?? options.period) !== undefined;
  if (code === 'CHARSET_ASSUMED') return (options.filters ?? options.exclude ?? options.negate) !== undefined;
  if (code === 'SUMMARY_ROWS') return options.summaryRows === undefined && !agrees;
  if (code === 'ROWS_SKIPPED') return options.maxSkipped === undefined;
  return true;
}
