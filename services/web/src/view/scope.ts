import type { ReadOptions } from '@tallyline/client';
import { formatCount, formatDay } from '../figures/format.ts';
import { columnName, groupName } from '../text/wording.ts';
import { type Condition, withOption, without, withValues } from './view.ts';

/** One way in which a view differs from a plain total of the whole file. */
export interface Limit {
  text: string;
  /** The options with this one undone. */
  lifted: ReadOptions;
}

const NAMED_VALUES = 3;

function either(values: string | string[]): string {
  const names = [values].flat().map(groupName);
  if (names.length <= NAMED_VALUES) return names.join(' or ');
  return `${names.slice(0, NAMED_VALUES - 1).join(', ')} or ${formatCount(names.length - NAMED_VALUES + 1)} others`;
}

export function scopeOf(options: ReadOptions): Limit[] {
  const { from, to, sheet, table, negate, summaryRows, blankNames } = options;
  const conditions = (condition: Condition, verb: string): Limit[] =>
    Object.entries(options[condition] ?? {}).map(([column, values]) => ({
      text: `${columnName(column)} ${verb} ${either(values)}`,
      lifted: withValues(options, condition, column, []),
    }));
  const single = (option: string, text: string | false | undefined): Limit[] =>
    text ? [{ text, lifted: withOption(options, option, '') }] : [];
  const days = from && to ? `${formatDay(from)} to ${formatDay(to)}` : from ? `From ${formatDay(from)}` : undefined;
  const dates = days ?? (to && `Up to ${formatDay(to)}`);
  return [
    ...single('sheet', sheet && (sheet === '*' ? 'All sheets' : `Sheet ${sheet}`)),
    ...single('table', table && `Table ${table.slice(1)}`),
    ...(dates ? [{ text: dates, lifted: without(options, 'from', 'to') }] : []),
    ...conditions('filters', 'is'),
    ...conditions('exclude', 'is not'),
    ...single('negate', negate && `${either(Object.values(negate).flat())} counted as negative`),
    ...single('summaryRows', summaryRows === 'count' && 'Rows of totals counted'),
    ...single('blankNames', blankNames === 'fill' && 'Blank names filled from above'),
  ];
}
