import type { ReadOptions } from '@tallyline/contracts';
import { headerKey } from '../../values/names.ts';
import { isSureLabel } from '../../values/summary-labels.ts';
import { namedColumns } from '../column-labels.ts';
import { contentOfCell, isPlaceholder, profileOf } from '../contents.ts';
import { filledCells, type SampleRow } from '../sample.ts';
import { holdsUsualName, isUsualName, type Meaning } from '../vocabulary.ts';
import { hasValues } from './stacked.ts';

const ROWS_SEARCHED = 100;
const ROLES: Meaning[][] = [['department', 'category'], ['sum'], ['date']];

export interface HeaderPlace {
  /** Indexes into the sample. */
  header: number | undefined;
  firstData: number;
}

interface Outline {
  index: number;
  cells: string[];
  /** Holds a number or a date. */
  hasValues: boolean;
}

/** Tells titles, header and data apart. */
export function findHeader(rows: readonly SampleRow[], options: ReadOptions): HeaderPlace {
  const first = rows.findIndex((row) => filledCells(row).length > 1);
  const outlines = rows.slice(0, Math.max(first, 0) + ROWS_SEARCHED).map((row, index): Outline => {
    const cells = filledCells(row);
    return { index, cells, hasValues: hasValues(row) };
  });
  const usualFill = commonest(outlines.filter((row) => row.hasValues).map((row) => row.cells.length)) ?? 0;
  const solid = outlines.filter((row) => row.cells.length >= Math.max(2, usualFill / 2));
  const firstValues = solid.find((row) => row.hasValues)?.index ?? rows.length;
  const top = solid[0]?.index ?? outlines.find((row) => row.cells.length > 0)?.index ?? 0;

  const isData = (index: number): boolean => options.header !== true && isSpoiltData(rows, index);
  const headerless = options.header === false || (options.headers !== undefined && options.header !== true);
  const header = headerless
    ? undefined
    : (byNames(outlines, firstValues, options) ??
      overValues(rows, firstValues) ??
      best(solid, ({ index, cells }) => (index < firstValues && !isData(index) ? cells.length : 0)) ??
      (options.header === true ? top : undefined));
  if (header !== undefined) return { header, firstData: header + 1 };

  // With no header to mark the start, only a row of one cell can be passed over as a title.
  const start = outlines.find((row) => row.cells.length > 1)?.index ?? top;
  const broken = rows.findIndex((row) => row.cells.length === 0 && !row.numeric);
  return { header, firstData: broken < 0 ? start : Math.min(start, broken) };
}

/** A header that words alone do not show: periods over the amounts (`Region,2022,2023`), or one name over them (`,Total`). */
function overValues(rows: readonly SampleRow[], firstValues: number): number | undefined {
  const { cells = [] } = rows[firstValues] ?? {};
  const below = rows.slice(firstValues + 1, firstValues + 6).filter(hasValues);
  const isYear = (cell = ''): boolean => /^\s*(?:19|20)\d\d\s*$/.test(cell);
  const valued = [...cells.keys()].filter((column) =>
    ['number', 'date'].includes(contentOfCell(cells[column] as string)),
  );
  const namesPeriod = (column: number): boolean =>
    (isYear(cells[column]) || contentOfCell(cells[column] as string) === 'date') &&
    profileOf(below, column).content === 'number' &&
    !below.some((row) => isYear(row.cells[column]));
  const steps = valued.slice(1).map((column, at) => Number(cells[column]) - Number(cells[valued[at] as number]));
  if (valued.length > 1 && valued.every(namesPeriod) && !steps.some((step) => Math.abs(step) > 5 || step === 0))
    return firstValues;

  const above = rows.slice(0, firstValues).findLastIndex((row) => filledCells(row).length > 0 && !row.cells[0]?.trim());
  const [name, other] = rows[above]?.cells.flatMap((cell, column) => (cell.trim() === '' ? [] : [column])) ?? [];
  const isNear =
    rows.slice(above + 1, firstValues).every((row) => filledCells(row).length < 2) && firstValues - above < 4;
  return isNear && other === undefined && valued.length === 1 && name === valued[0] && cells.length === 2
    ? above
    : undefined;
}

/** A first row with no readable number is still data if its name recurs below, or it only lacks its amount. */
function isSpoiltData(rows: readonly SampleRow[], index: number): boolean {
  const { cells } = rows[index] as SampleRow;
  const below = rows.slice(index + 1, index + ROWS_SEARCHED).filter(hasValues);
  const overNumbers = cells.filter((_, column) => contentOfCell(below[0]?.cells[column] ?? '') === 'number');
  const isMissing = (cell: string): boolean => isPlaceholder(cell) || /^\W?\d+[.,]\d+\D{1,3}$/.test(cell);
  if (overNumbers.length === 0) return false;
  if (overNumbers.every((cell) => cell.trim() !== '' && isMissing(cell))) return true;
  const recurs = cells.some((cell, at) => cell.trim() !== '' && below.some((row) => row.cells[at] === cell));
  return (
    recurs &&
    overNumbers.every((cell) => isMissing(cell) || /^\W?\d|^\p{Ll}/u.test(cell)) &&
    !/^\p{Ll}/u.test(cells[0] ?? '')
  );
}

function byNames(outlines: readonly Outline[], firstValues: number, options: ReadOptions): number | undefined {
  const wanted = namedColumns(options).map(headerKey);
  return best(outlines, ({ index, cells, hasValues }) => {
    if (cells.length < 2) return 0;
    const named = wanted.filter((key) => cells.some((cell) => headerKey(cell) === key)).length;
    if (hasValues && named === 0 && index > firstValues) return 0;
    // With `sum=Total`, the row of totals has the name too.
    if (hasValues && index > firstValues && named === 1 && isSureLabel(cells[0] as string)) return 0;
    const has = (test: typeof isUsualName, meanings: Meaning[]): boolean =>
      cells.some((cell) => meanings.some((meaning) => test(cell, meaning)));
    // `Department,2022,2023` is a header, but `Sales,2023-08-01,100` is a row of the sales department.
    if (hasValues && named === 0 && !has(isUsualName, ['department', 'category'])) return 0;
    const usual = ROLES.filter((meanings) => has(holdsUsualName, meanings) || has(isUsualName, meanings)).length;
    if (named === 0 && usual < (index > firstValues ? 2 : 1)) return 0;
    // Names count for most; of two rows that have as many, the fuller is the header and the other a title.
    return named * 10 + usual + 1 - 1 / cells.length;
  });
}

/** The first of the rows with the highest score above zero. */
function best(outlines: readonly Outline[], scoreOf: (row: Outline) => number): number | undefined {
  const scores = outlines.map(scoreOf);
  const highest = Math.max(0, ...scores);
  return highest > 0 ? outlines[scores.indexOf(highest)]?.index : undefined;
}

export function commonest(values: readonly number[]): number | undefined {
  const uses = new Map<number, number>();
  for (const value of values) uses.set(value, (uses.get(value) ?? 0) + 1);
  return [...uses].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0];
}
