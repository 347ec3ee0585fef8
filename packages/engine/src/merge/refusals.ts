import type { RejectedRow } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import { columnLabels } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import type { Tally } from '../scan/tally.ts';
import { counted, figure, ORDER_NAMES, quoted } from '../wording.ts';

/** Throws where any total would be a guess, or is not wanted. */
export function refuseUnsound({ input, options, table }: Plan, tally: Tally): void {
  const labels = columnLabels(table.names);
  const semicolons = usesSemicolons(input);

  if (options.decimal === undefined && semicolons && tally.numbers.verdict().footing === 'assumed') {
    const { point, comma, either } = tally.numbers.findings;
    const doubt =
      point.count > 0
        ? `as many numbers like ${quoted(point.example)} as like ${quoted(comma.example)}`
        : `numbers like ${quoted(either.example)}, and none that shows the decimal mark`;
    const message = `The column ${quoted(labels[table.sum] as string)} holds ${doubt}. Set decimal to "." or ",".`;
    throw new JobError('NUMBER_AMBIGUOUS', message, [{ option: 'decimal', candidates: [',', '.'] }]);
  }

  const { order, footing, rival } = tally.dates.verdict(semicolons);
  if (options.dateOrder === undefined && footing === 'assumed' && (options.from ?? options.to ?? options.period)) {
    const message =
      `The dates in ${quoted(labels[table.date as number] as string)} may be ${ORDER_NAMES[order]} or ` +
      `${ORDER_NAMES[rival]}, and the result depends on it. Set dateOrder to "${order}" or "${rival}".`;
    throw new JobError('DATE_AMBIGUOUS', message, [{ option: 'dateOrder', candidates: [order, rival] }]);
  }

  const { rows, firstReject } = tally;
  if (firstReject === null) return;
  if (rows.counted + rows.filtered === 0) {
    const message =
      `No row has both a name in ${quoted(labels[table.groupBy] as string)} and a number in ` +
      `${quoted(labels[table.sum] as string)}. ${firstSkipped(firstReject)} Check groupBy, sum and delimiter.`;
    throw new JobError('NO_VALID_ROWS', message);
  }
  if (rows.skipped > (options.maxSkipped ?? Number.POSITIVE_INFINITY)) {
    const excess = `${counted(rows.skipped, 'row')} would be skipped, and maxSkipped is ${figure(options.maxSkipped ?? 0)}.`;
    throw new JobError('TOO_MANY_SKIPPED', `${excess} ${firstSkipped(firstReject)}`);
  }
}

export function firstSkipped({ line, reason, column, text }: RejectedRow): string {
  return `The first is on line ${line} (${column === '' ? '' : `${quoted(column)}: `}${reason}): ${quoted(text)}.`;
}
