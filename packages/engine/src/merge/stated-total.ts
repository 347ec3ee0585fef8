import type { Counts, Warning } from '@tallyline/contracts';
import { formatDecimal, parseDecimal } from '@tallyline/contracts/decimal';
import type { Tally } from '../classify/tally.ts';
import { columnLabels } from '../plan/column-labels.ts';
import type { PrintedRow } from '../plan/layout.ts';
import type { Plan } from '../plan/plan.ts';
import { reachOfLabel } from '../values/summary-labels.ts';
import { quoted } from '../wording.ts';
import { amountOf, isSumOf } from './late-rows.ts';

export type StatedTotal = NonNullable<Counts['statedTotal']>;

/**
 * The grand total that the file prints for the summed column. `values` are the result's measures over all rows. There
 * is none to compare where the query leaves rows out or turns their signs.
 */
export function findStatedTotal(plan: Plan, tally: Tally, values: readonly (string | null)[]): StatedTotal | undefined {
  const { table, options, layout } = plan;
  if (!table.checked || tally.rows.filtered > 0 || options.negate || tally.rows.counted === 0) return undefined;
  const ours = Number(values[table.checked.output] ?? 0);
  const agrees = (row: PrintedRow): boolean => isSumOf(row.figure as string, ours, tally.rows.counted);
  const totals = [...layout.head, ...tally.tail].filter(
    (row, index, all) =>
      row.figure !== null &&
      (row.isSummary || (!row.isNamed && !row.isDated && layout.unsampled !== null)) &&
      all.findIndex(({ position }) => position === row.position) === index,
  );
  const claimed = grandTotalAmong(totals, plan, tally);
  // An invoice's total may include a tax that stands in another column, so any total that agrees settles it.
  const row = claimed && agrees(claimed) ? claimed : (totals.findLast(agrees) ?? claimed);
  if (!row || (!agrees(row) && (!table.checked.isAdditive || isMean(row, ours, tally)))) return undefined;
  return { totalExact: formatDecimal(parseDecimal(row.figure as string)), line: row.line, agrees: agrees(row) };
}

/** The row that says it is the total of everything: in words, or as the only bare `Total`, first or last. */
function grandTotalAmong(
  totals: readonly PrintedRow[],
  { layout }: Plan,
  { tail, notes }: Tally,
): PrintedRow | undefined {
  const { count = 0, examples = [] } = notes.summaryRow ?? {};
  const withReach = (reach: string): PrintedRow[] =>
    totals.filter((row) => row.isSummary && reachOfLabel(row.label) === reach);
  const [overall, bare] = [withReach('overall'), withReach('bare')];
  const [row, rival] = overall.length > 0 ? overall : bare;
  if (!row || rival) return undefined;

  const isFirst = layout.head[0]?.position === row.position;
  const place = tail.findIndex(({ position }) => position === row.position);
  const isLast = place >= 0 && tail.slice(place + 1).every((later) => later.isSummary || !later.isNamed);
  // Reports that were joined each end in their own total, under one label.
  const neighbour = isLast ? tail[place - 1] : layout.head[1];
  const isOnlyOne = count === examples.length || (neighbour?.isSummary === true && neighbour.label !== row.label);
  return isOnlyOne && (isFirst || isLast || (overall.length > 0 && place >= 0 && !tail.at(-1)?.isDated))
    ? row
    : undefined;
}

const isMean = (row: PrintedRow, ours: number, { rows }: Tally): boolean =>
  rows.counted > 1 && amountOf(row) !== 0 && isSumOf(row.figure as string, ours / rows.counted, 1);

export function totalMismatch({ table }: Plan, { statedTotal, values, totalExact }: Counts): Warning | undefined {
  if (!statedTotal || statedTotal.agrees || !table.checked) return undefined;
  const { line } = statedTotal;
  const ours = values?.[table.checked.output] ?? totalExact;
  const column = columnLabels(table.names)[table.inputs[table.checked.input] as number] as string;
  const message = `The rows that were counted add up to ${ours} in ${quoted(column)}, but line ${line} gives the total as ${statedTotal.totalExact}.`;
  return { code: 'TOTAL_MISMATCH', message, line, column };
}
