import { contentOfCell, isPlaceholder, profileOf } from '../contents.ts';
import type { SampleRow } from '../sample.ts';
import { hasValues, widthOf } from './stacked.ts';

export interface ColumnNames {
  names: string[];
  /** Under a header of two rows, the other names by which an option may call each column. */
  aliases: string[][];
  /** How many rows below the header's first belong to it too. */
  extraRows: number;
}

const ROWS_LOOKED_AT = 20;
const YEAR = /^\s*(?:19|20)\d\d\s*$/;

/** The names that the header at this index gives, with the row above or below it if they are one header. */
export function columnNamesAt(rows: readonly SampleRow[], header: number): ColumnNames {
  const [above, own = [], below] = [-1, 0, 1].map((step) => rows[header + step]?.cells.map((cell) => cell.trim()));
  const data = (from: number): SampleRow[] => rows.slice(from, from + ROWS_LOOKED_AT).filter(hasValues);
  if (below && completesHeader(own, below, data(header + 2))) {
    return { ...joined(own, below, (column) => spans(own, below, column)), extraRows: 1 };
  }
  const uses = new Map<string, number>();
  for (const name of own) uses.set(name, (uses.get(name) ?? 0) + 1);
  const isUnclear = (column: number): boolean => own[column] === '' || (uses.get(own[column] ?? '') ?? 0) > 1;
  if (above && widthOf(above) > 1 && own.some((_, column) => isUnclear(column)) && above.every(isName)) {
    const both = joined(above, own, isUnclear);
    const names = own.map((name, at) =>
      !isUnclear(at) ? name : name === '' ? (above[at] ?? '') : (both.names[at] ?? ''),
    );
    return { names, aliases: own.map((name) => [name]), extraRows: 0 };
  }
  return { names: hasRowNames(own, data(header + 1)) ? ['', ...own] : own, aliases: [], extraRows: 0 };
}

const isName = (cell: string): boolean => cell === '' || YEAR.test(cell) || contentOfCell(cell) === 'text';

/** It has words over the numbers, and a gap where the row above it has a name, or the reverse. */
function completesHeader(upper: readonly string[], lower: readonly string[], data: readonly SampleRow[]): boolean {
  if (widthOf(lower) === 0 || lower.some((cell) => /^-?\d+\.\d+$/.test(cell)) || !lower.every(isName)) return false;
  const overNumbers = lower.filter((cell, column) => cell !== '' && profileOf(data, column).content === 'number');
  if (overNumbers.length === 0 || overNumbers.some((cell) => isPlaceholder(cell) || /^\d+\D{1,3}$/.test(cell)))
    return false;
  const isSpanned = lower.some((cell, at) => cell !== '' && at > 0 && (!upper[at] || upper[at] === upper[at - 1]));
  if (overNumbers.some((cell) => YEAR.test(cell))) return isSpanned && overNumbers.length > 1 && !lower[0];
  const startsBlank = upper[0] !== '' && (!lower[0] || lower[0] === upper[0]);
  return startsBlank
    ? widthOf(lower) > 1 || /^[([]|^[A-Z]{3}$|^\p{Sc}/u.test(overNumbers[0] ?? '')
    : isSpanned && overNumbers.length > 1;
}

/** Whether the upper cell names several columns, or none. */
function spans(upper: readonly string[], lower: readonly string[], column: number): boolean {
  const isContinued = (at: number): boolean => at > 0 && !!lower[at] && (!upper[at] || upper[at] === upper[at - 1]);
  return isContinued(column) || isContinued(column + 1) || !upper[column];
}

function joined(
  upper: readonly string[],
  lower: readonly string[],
  needsBoth: (column: number) => boolean,
): Omit<ColumnNames, 'extraRows'> {
  const names: string[] = [];
  const aliases: string[][] = [];
  let group = '';
  for (let column = 0; column < Math.max(upper.length, lower.length); column++) {
    const [top = '', bottom = ''] = [upper[column], lower[column]];
    const opens = top !== '' && top !== group;
    if (top !== '' || bottom === '') group = top;
    names.push(needsBoth(column) && bottom !== group ? `${group} ${bottom}`.trim() : top);
    aliases.push(opens ? [top, bottom] : [bottom]);
  }
  return { names, aliases };
}

/** R writes each row's number first, and no name for that column. */
function hasRowNames(names: readonly string[], data: readonly SampleRow[]): boolean {
  const numbers = data.map(({ cells }) => (/^\d+$/.test(cells[0] ?? '') ? cells[0] : undefined));
  if (data.length === 0 || numbers.includes(undefined) || new Set(numbers).size < data.length) return false;
  if (!data.every(({ cells }) => cells.length === names.length + 1)) return false;
  // The cell too many may instead be blank after a closing delimiter, or the rest of a number cut at its comma.
  const lastCells = data.map(({ cells }) => cells.at(-1)?.trim() ?? '');
  if (lastCells.every((cell) => cell === '')) return false;
  return (
    numbers.every((number, at) => Number(number) === at + 1) || !lastCells.every((cell) => /^\d{2,3}\b/.test(cell))
  );
}
