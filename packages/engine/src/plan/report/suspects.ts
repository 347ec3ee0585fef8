import type { Figure } from '../figure.ts';
import type { RowRole } from '../layout.ts';
import type { Body } from './body.ts';
import type { Study } from './findings.ts';
import { commonStep, roundingOf } from './runs.ts';

/** More rows than this below a grand total are data that was added later, not remarks on it. */
const MAX_REMARKS = 8;
/** Among more rows than this, some two always add up to a third. */
const MAX_ROWS_FOR_PAIRS = 60;
const RARE = 1 / 500;

/** Marks the rows that are not proven to be worked out from others, but may be. */
export function markSuspects(body: Body, study: Study, complete: boolean): void {
  const { roles } = study;
  const isReport = roles.includes('summary');
  const found =
    isReport && complete && isAccountedFor(body, study)
      ? []
      : [
          ...hinted(body, roles, isReport, complete),
          ...(isReport && complete
            ? [...remarks(body, study), ...secondBreakdown(body, study), ...crossSums(body, study)]
            : []),
        ];
  for (const row of found) if (roles[row] === 'data') roles[row] = 'suspect';
}

/** Whether the row's figure is more than any other row of data has, and at least this share of them together. */
export function towers(body: Body, roles: readonly RowRole[], row: number, share: number): boolean {
  // A total leaves the details of a sale blank.
  const details = body.texts.filter((column) => column !== body.columns.date);
  if (details.length > 1 && !details.some((column) => body.lacks(row, column))) return false;
  const size = Math.abs(body.figures(body.columns.amounts[0] ?? -1)[row]?.value ?? 0);
  const others = dataOf(body, roles).filter((other) => other.row !== row);
  if (others.length < 2 || others.some((other) => Math.abs(other.value) >= size && !body.hint(other.row))) return false;
  return size >= share * Math.abs(sumOf(others.filter((other) => !body.hint(other.row))));
}

export function lacksUsualCell(body: Body, roles: readonly RowRole[], row: number): boolean {
  const lacking = body.seen.filter((column) => body.lacks(row, column));
  const others = lacking.length === 0 ? [] : dataOf(body, roles).filter((other) => other.row !== row);
  return lacking.some((column) => 10 * others.filter((other) => body.lacks(other.row, column)).length < others.length);
}

/** One total is the sum of all the data, which leaves nothing to doubt. */
function isAccountedFor(body: Body, { roles, runs }: Study): boolean {
  const data = dataOf(body, roles);
  const unit = Math.min(...data.map((figure) => figure.unit));
  const sum = sumOf(data);
  return [...runs.values()].some(({ figure }) => Math.abs(figure.value - sum) <= roundingOf(figure, data.length, unit));
}

/** Rows with a word of totals and the looks of one. Outside a report, only the first and last are in question. */
function hinted(body: Body, roles: readonly RowRole[], isReport: boolean, complete: boolean): number[] {
  const figures = body.mainFigures;
  const rows = (isReport ? figures : [...figures.slice(0, 1), ...(complete ? figures.slice(-1) : [])]).map(
    ({ row }) => row,
  );
  return rows.filter((row) => {
    if (roles[row] !== 'data' || body.isDated(row) || body.labelHint(row) !== 'total') return false;
    return isReport ? lacksUsualCell(body, roles, row) || towers(body, roles, row, 0.2) : towers(body, roles, row, 0.8);
  });
}

/** Below the total of everything may stand its tax, an average or a count. */
function remarks(body: Body, { roles, runs }: Study): number[] {
  const figures = body.mainFigures;
  const last = figures.findLastIndex(({ row }) => roles[row] === 'summary');
  const total = runs.get(figures[last]?.row ?? -1);
  const below = figures.slice(last + 1).map(({ row }) => row);
  if (!total?.whole || (total.parts[0]?.row ?? 0) > total.figure.row || below.length > MAX_REMARKS) return [];
  return body.summaryLabel(total.figure.row) === undefined ? [] : below.filter((row) => !body.isDated(row));
}

/** A total that is broken down twice, as by region and then by state, is in the data twice. */
function secondBreakdown(body: Body, { roles, runs }: Study): number[] {
  const sum = sumOf(dataOf(body, roles));
  const twice = [...runs.values()].find(({ figure, bits }) => {
    const times = Math.round(sum / figure.value);
    return bits >= 12 && times >= 2 && times <= 6 && Math.abs(sum - times * figure.value) <= times * figure.unit;
  });
  return twice?.parts.map(({ row }) => row) ?? [];
}

/** In a statement, a row may be the sum or difference of two that stand elsewhere. */
function crossSums(body: Body, { roles, runs }: Study): number[] {
  const figures = body.mainFigures.filter(({ value }) => value !== 0);
  const data = dataOf(body, roles).filter(({ row, value }) => value !== 0 && !body.isDated(row));
  if (figures.length > MAX_ROWS_FOR_PAIRS || data.length === 0) return [];
  const unit = Math.min(...figures.map((figure) => figure.unit));
  const sizeOf = ({ value }: Figure): number => Math.round(Math.abs(value) / unit);
  const bySize = new Map(figures.map((figure) => [sizeOf(figure), figure]));
  const families = [...runs.values()].map(({ figure, parts }) => [figure, ...parts].map(sizeOf));
  const triples = figures.length ** 3 / 6;

  const rows: number[] = [];
  let chance = 1;
  const seen = new Set<string>();
  for (const [index, a] of figures.entries()) {
    for (const b of figures.slice(0, index)) {
      const sum = bySize.get(sizeOf(a) + sizeOf(b));
      const sizes = sum ? [a, b, sum].map(sizeOf).sort() : [];
      const suspect = [sum, a, b].find((figure) => figure && data.includes(figure));
      if (!sum || !suspect || sizeOf(a) === sizeOf(b) || seen.has(sizes.join())) continue;
      if (families.some((family) => sizes.every((size) => family.includes(size)))) {
        continue;
      }
      seen.add(sizes.join());
      const expected = (triples * commonStep([a, b], unit)) / Math.abs(sum.value);
      if (expected >= 1) continue;
      rows.push(suspect.row);
      chance *= expected / rows.length;
    }
  }
  return chance < RARE ? rows : [];
}

export const dataOf = (body: Body, roles: readonly RowRole[]): Figure[] =>
  body.mainFigures.filter(({ row }) => roles[row] === 'data' || roles[row] === 'suspect');

export const sumOf = (figures: readonly Figure[]): number => figures.reduce((sum, { value }) => sum + value, 0);
