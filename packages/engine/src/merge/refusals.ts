import type { ReadOptions, RejectedRow } from '@tallyline/contracts';
import { JobError, type Place } from '@tallyline/contracts/errors';
import type { Tally } from '../classify/tally.ts';
import { decideMarks, type NumberEvidence } from '../evidence/number-evidence.ts';
import { columnLabels, labelOf } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import { counted, figure, listed, ORDER_NAMES, quoted } from '../wording.ts';

/** Throws where any total would be a guess, or is not wanted. */
export function refuseUnsound({ input, options, table }: Plan, tally: Tally): void {
  const labels = columnLabels(table.names);
  const named = (columns: number[]): string => listed(columns.map((column) => labelOf(labels, column)));
  const semicolons = usesSemicolons(input);

  const unclear = decideMarks(tally.numbers).findIndex(({ certainty }) => certainty === 'assumed');
  if (options.decimal === undefined && semicolons && unclear >= 0) {
    const { point, comma, either } = (tally.numbers[unclear] as NumberEvidence).findings;
    const doubt =
      point.count > 0
        ? `as many numbers like ${quoted(point.example)} as like ${quoted(comma.example)}`
        : `numbers like ${quoted(either.example)}, and none that shows the decimal mark`;
    const message = `The column ${named([table.inputs[unclear] as number])} holds ${doubt}. Set decimal to "." or ",".`;
    throw new JobError('NUMBER_AMBIGUOUS', message, [{ option: 'decimal', candidates: [',', '.'] }], {
      column: labels[table.inputs[unclear] as number],
    });
  }

  const { order, certainty, rival } = tally.dates.decide(semicolons);
  if (options.dateOrder === undefined && certainty === 'assumed' && (options.from ?? options.to ?? options.period)) {
    const message =
      `The dates in ${named([table.date as number])} may be ${ORDER_NAMES[order]} or ` +
      `${ORDER_NAMES[rival]}, and the result depends on it. Set dateOrder to "${order}" or "${rival}".`;
    throw new JobError('DATE_AMBIGUOUS', message, [{ option: 'dateOrder', candidates: [order, rival] }], {
      column: labels[table.date as number],
    });
  }

  const { rows, firstReject } = tally;
  if (firstReject === null) return;
  if (rows.counted + rows.filtered === 0) {
    const name = `a name in ${named(table.keys)}`;
    const number = `a number in ${named(table.inputs)}`;
    const needs = table.keys.length === 0 ? number : table.inputs.length > 0 ? `both ${name} and ${number}` : name;
    const check = `${options.keys ? 'keys' : 'groupBy'}, ${options.measures ? 'measures' : 'sum'} and delimiter`;
    const message = `No row has ${needs}. ${firstSkipped(firstReject)} Check ${check}.`;
    throw new JobError('NO_VALID_ROWS', message, [], placeOf(firstReject));
  }
  refuseSkipped(options, rows.skipped, firstReject);
}

export function refuseSkipped({ maxSkipped }: ReadOptions, skipped: number, first: RejectedRow): void {
  if (maxSkipped === undefined || skipped <= maxSkipped) return;
  const excess = `${counted(skipped, 'row')} would be skipped, and maxSkipped is ${figure(maxSkipped)}.`;
  throw new JobError('TOO_MANY_SKIPPED', `${excess} ${firstSkipped(first)}`, [], placeOf(first));
}

export const placeOf = ({ line, column }: RejectedRow): Place => (column === '' ? { line } : { line, column });

export function firstSkipped({ file, line, reason, column, text }: RejectedRow): string {
  const place = file === undefined ? `line ${line}` : `line ${line} of ${quoted(file)}`;
  return `The first is on ${place} (${column === '' ? '' : `${quoted(column)}: `}${reason}): ${quoted(text)}.`;
}
