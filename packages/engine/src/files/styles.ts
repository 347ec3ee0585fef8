import type { ReadOptions } from '@tallyline/contracts';
import type { Tally } from '../classify/tally.ts';
import { decideMarks } from '../evidence/number-evidence.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';

/*
 * The export of the 3rd of May holds only `03/05/2024`, and cannot show its date order; that of the 13th can. So a file
 * that leaves its date order or decimal mark open waits for the other files of its family, those with the same
 * delimiter and header, and follows them if all that show a style agree.
 */

const STYLES = ['dateOrder', 'decimal'] as const;

/** What a file says of its styles. A style that does not matter to it is in neither list. */
export interface Styles {
  family: string;
  shown: Pick<ReadOptions, (typeof STYLES)[number]>;
  /** The values that each open style could have. */
  open: Partial<Record<(typeof STYLES)[number], string[]>>;
}

export function stylesOf({ input, options, table }: Plan, { dates, numbers }: Tally): Styles {
  const family = JSON.stringify(['delimiter' in input ? input.delimiter : null, table.names]);
  const styles: Styles = { family, shown: {}, open: {} };
  const { order, certainty, rival } = dates.decide(usesSemicolons(input));
  if (options.dateOrder === undefined) {
    if (certainty === 'assumed') styles.open.dateOrder = [order, rival];
    // `05/05/2024` is sure of its day, but shows no order.
    else if (order === 'ymd' || dates.findings.dmy !== dates.findings.mdy) styles.shown.dateOrder = order;
  }
  if (options.decimal === undefined) {
    const marks = decideMarks(numbers).filter((_, input) => !numbers[input]?.isEmpty);
    const [first] = marks;
    if (first && numbers.every(({ findings }) => findings.point.count + findings.comma.count === 0)) {
      styles.open.decimal = ['.', ','];
    } else if (first && marks.every(({ mark, certainty }) => mark === first.mark && certainty !== 'assumed')) {
      styles.shown.decimal = first.mark;
    }
  }
  return styles;
}

export const isOpen = ({ open }: Styles): boolean => Object.keys(open).length > 0;

/** Gives a function that tells, for a file with open styles, the options that its family settles. */
export function poolStyles(all: Iterable<Styles>): (styles: Styles) => ReadOptions {
  const seen = new Map<string, Set<string>>();
  for (const { family, shown } of all) {
    for (const [style, value] of Object.entries(shown)) {
      seen.set(style + family, (seen.get(style + family) ?? new Set<string>()).add(value));
    }
  }
  return ({ family, open }) =>
    Object.fromEntries(
      STYLES.flatMap((style) => {
        const [value, other] = seen.get(style + family) ?? [];
        return value !== undefined && other === undefined && open[style]?.includes(value) ? [[style, value]] : [];
      }),
    );
}
