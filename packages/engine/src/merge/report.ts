import type { Counts, Detected, Warning } from '@tallyline/contracts';
import type { Tally } from '../classify/tally.ts';
import { columnLabels, labelOf } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import { findStatedTotal } from './stated-total.ts';
import type { Totals } from './totals.ts';
import { warningsOf } from './warnings.ts';

/** All that is said about how one file was read. */
export interface Report {
  counts: Counts;
  detected: Detected;
  warnings: Warning[];
}

export function reportOf(plan: Plan, tally: Tally, totals: Totals): Report {
  const { values, totalExact } = totals.overall;
  const statedTotal = findStatedTotal(plan, tally, values ?? [totalExact]);
  const counts: Counts = {
    ...totals.overall,
    ...(statedTotal && { statedTotal }),
    rowsCounted: tally.rows.counted,
    rowsSkipped: tally.rows.skipped,
    rowsIgnored: tally.rows.ignored + plan.table.rowsAbove,
    rowsFiltered: tally.rows.filtered,
  };
  return { counts, detected: detectedOf(plan, tally), warnings: warningsOf(plan, tally, totals.departments, counts) };
}

function detectedOf({ input, options, table, decimals, dateOrder }: Plan, { dates, numbers }: Tally): Detected {
  const columns = columnLabels(table.names);
  const orderMattered = options.dateOrder !== undefined || dates.decide(usesSemicolons(input)).certainty !== 'unneeded';
  return {
    charset: input.kind === 'sheet' ? 'utf-8' : input.charset,
    delimiter: input.kind === 'sheet' || input.spans || input.records ? null : input.delimiter,
    header: table.hasHeader,
    groupBy: table.keys[0] === undefined ? '' : labelOf(columns, table.keys[0]),
    sum: columns[table.inputs[0] ?? -1] ?? '',
    date: columns[table.date ?? -1] ?? null,
    decimal: options.decimal ?? decimals[numbers.findIndex(({ isEmpty }) => !isEmpty)] ?? '.',
    dateOrder: orderMattered ? dateOrder : dates.findings.written,
    ...(input.kind === 'sheet' && { sheet: input.sheetName }),
    columns,
  };
}
