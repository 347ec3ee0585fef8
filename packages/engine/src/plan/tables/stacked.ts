import { monthOf } from '../../values/months.ts';
import { headerKey } from '../../values/names.ts';
import { hintIn } from '../../values/summary-labels.ts';
import { contentOfCell, isPlaceholder, profileOf } from '../contents.ts';
import { filledCells, type SampleRow } from '../sample.ts';
import { holdsUsualName, namesGroup, SAYS, wordsOf } from '../vocabulary.ts';

/** Rows of a sample, from `start` up to `end`: a table with the titles above it. */
export interface Block {
  start: number;
  end: number;
  header: number | undefined;
  /** The rows that hold a number or a date. */
  values: SampleRow[];
}

/** What a row must differ from to be the header of another table. */
export interface Shape {
  names: readonly string[];
  /** The columns of numbers. */
  numbers: readonly number[];
  /** A header that keeps the names of these columns only continues the table. */
  needed: readonly number[];
}

const ROWS_FOR_SHAPE = 20;
const MAX_TITLES = 8;
/** What people write where an amount is missing. */
const NO_AMOUNT =
  /^\W*(?:tb[acd]|pending|unknown|missing|free|void|cancell?ed|nil|nothing|error|x+|#.*|\d.{0,9})?\W*$/i;

/** It reads as a number with a unit, but heads a column, as in a report of debts by age. */
const SPAN_OF_TIME = /^\s*\d{1,3} ?(?:day|week|month|year)s?\s*$/i;

/** Cuts the rows where a new header begins. `wanted` are the headers that the options name, as keys. */
export function splitStacked(rows: readonly SampleRow[], wanted: readonly string[]): Block[] {
  let block: Block = { start: 0, end: rows.length, header: undefined, values: [] };
  const blocks = [block];
  let shape: Shape | undefined;
  for (const [index, row] of rows.entries()) {
    const names = rows[block.header ?? -1]?.cells ?? [];
    const isLikeHeader = !!names[0] && row.cells[0] === names[0] && row.cells.every(mayNameColumn);
    if (!isLikeHeader && hasValues(row)) {
      if (block.values.push(row) <= ROWS_FOR_SHAPE) shape = undefined;
      continue;
    }
    if (filledCells(row).length < 2) continue;
    if (block.values.length > 0) {
      shape ??= shapeOf(names, block.values, wanted);
      if (!startsTable(rows, index, shape, block.values)) continue;
    } else if (block.header === undefined || !followsEmptyTable(rows, block.header, index)) {
      if (widthOf(row.cells) >= widthOf(names) && !isDataBelow(names, rows, index)) block.header = index;
      continue;
    }
    block.end = startOfTitles(rows, index);
    block = { start: block.end, end: rows.length, header: index, values: [] };
    blocks.push(block);
    shape = undefined;
  }
  return joinSections(blocks, rows);
}

/** Whether the row is the header of another table, not a row of this one with words for its amounts. */
export function startsTable(
  rows: readonly SampleRow[],
  index: number,
  shape: Shape,
  above: readonly SampleRow[],
): boolean {
  const { cells } = rows[index] as SampleRow;
  const keys = cells.map(headerKey);
  const names = shape.names.map(headerKey);
  const filled = keys.filter((key) => key !== '');
  if (filled.length < 2 || continues(keys, names, shape)) return false;
  const next = rows.slice(index + 1, index + 4).find(hasValues);
  const afterGap = followsGap(rows, index);
  const isKnown = (cell: string, at: number): boolean =>
    cell.trim() !== '' && above.some((row) => row.cells[at] === cell);
  if (names[0] && keys[0] === names[0]) {
    const hasDigits = cells.some((cell) => /^\W*\d/.test(cell));
    return afterGap || (hasDigits ? hasOnlyPeriods(cells, shape) : !cells.some(isKnown));
  }
  if (hasValues(rows[index] as SampleRow)) return false;

  const widest = Math.max(...[shape.names, ...above.slice(0, ROWS_FOR_SHAPE).map((row) => row.cells)].map(widthOf));
  const isWider = filled.length > widest && widthOf(next?.cells ?? []) > widest;
  if (isWider && afterGap) return true;

  // The cells that stand over the numbers of the next row would be their names.
  const heads = cells.filter((_, column) => contentOfCell(next?.cells[column] ?? '') === 'number');
  if (afterGap && heads.filter((cell) => SPAN_OF_TIME.test(cell)).length > 1) return true;
  if (heads.some((cell) => cell.trim() !== '' && (NO_AMOUNT.test(cell) || isPlaceholder(cell)))) return false;
  const named = heads.filter((cell) => cell.trim() !== '');
  if (named.length === 0) return afterGap && next === undefined && filled.some((key) => names.includes(key));
  const isKnownRow = cells.some(isKnown);
  if (isKnownRow && !afterGap) return false;
  if (named.some((cell) => names.includes(headerKey(cell)))) return afterGap || filled.length > 2;

  if (isWider) return true;
  const areSeveral = new Set(named).size > 1 && new Set(named).size === named.length;
  if (!afterGap) return areSeveral && named.every((cell) => monthOf(cell.trim()) > 0);
  const afterTitle = filledCells(rows[index - 1] as SampleRow).length === 1;
  const afterTotal = hintIn(filledCells(above.at(-1) as SampleRow)[0] ?? '') === 'total';
  return (
    named.some(namesMeasure) || (!isKnownRow && (areSeveral || afterTitle || afterTotal || isNewWord(named, rows)))
  );
}

/** Words, years and dates may head columns. An amount does not. */
const mayNameColumn = (cell: string): boolean => /^\s*(?:19|20)\d\d\s*$/.test(cell) || contentOfCell(cell) !== 'number';

const hasOnlyPeriods = (cells: readonly string[], { numbers }: Shape): boolean =>
  numbers.length > 1 && numbers.every((column) => /\d/.test(cells[column] ?? '2'));

/** Whether the row is as wide as a header with the usual names, and so more likely its data than a better header. */
function isDataBelow(names: readonly string[], rows: readonly SampleRow[], index: number): boolean {
  const { cells } = rows[index] as SampleRow;
  const isUsual = (some: readonly string[]): boolean =>
    some.some(namesGroup) && some.some((name) => holdsUsualName(name, 'sum'));
  return widthOf(cells) === widthOf(names) && isUsual(names) && !isUsual(cells);
}

/** Where the titles above this header begin. */
export function startOfTitles(rows: readonly SampleRow[], header: number): number {
  const width = widthOf(rows[header]?.cells ?? []);
  let start = header;
  for (let at = header - 1; at >= 0 && at >= header - MAX_TITLES; at--) {
    const row = rows[at] as SampleRow;
    const filled = filledCells(row);
    const isDetail = filled.length < width && filled[0]?.trimEnd().endsWith(':') === true && !hintIn(filled[0]);
    if (!isDetail && (filled.length > 1 || hasValues(row))) break;
    start = at;
  }
  return start;
}

export function hasValues({ cells }: SampleRow): boolean {
  if (cells.some((cell) => /^-?\d+(?:[.,]\d+)?$/.test(cell))) return true;
  return cells.some((cell) => cell.trim() !== '' && contentOfCell(cell) !== 'text' && !SPAN_OF_TIME.test(cell));
}

export const widthOf = (cells: readonly string[]): number => cells.filter((cell) => cell.trim() !== '').length;

function shapeOf(names: readonly string[], values: readonly SampleRow[], wanted: readonly string[]): Shape {
  const first = values.slice(0, ROWS_FOR_SHAPE);
  const columns = [...names.keys()];
  const numbers = columns.filter((column) => profileOf(first, column).content === 'number');
  const neededOf = (all: number[], isUsual: (name: string) => boolean): number[] => {
    const named = all.filter((column) => wanted.includes(headerKey(names[column] ?? '')));
    const usual = all.filter((column) => isUsual(names[column] ?? ''));
    return [named, usual, all].find((list) => list.length > 0) ?? [];
  };
  const texts = columns.filter((column) => !numbers.includes(column));
  const needed = [...neededOf(numbers, (name) => holdsUsualName(name, 'sum')), ...neededOf(texts, namesGroup)];
  return { names, numbers, needed };
}

/** A page or a joined file repeats the header, perhaps with more columns or in another order. */
function continues(keys: readonly string[], names: readonly string[], { needed }: Shape): boolean {
  if (names.length === 0) return false;
  if (names.every((name) => name === '' || keys.includes(name))) return true;
  const drops = names.some((name, column) => name !== '' && keys[column] === '');
  return !drops && needed.length > 0 && needed.every((column) => keys[column] === names[column]);
}

/** A blank row stands above, unless the file has one between all its rows. */
function followsGap(rows: readonly SampleRow[], index: number): boolean {
  const isBlank = (at: number): boolean =>
    at >= 0 && at < rows.length && filledCells(rows[at] as SampleRow).length === 0;
  const start = startOfTitles(rows, index);
  const hasGap = rows.slice(start, index).some((row, at) => {
    const before = rows[start + at - 1];
    // A workbook may leave its blank rows out.
    return isBlank(start + at) || (row.numeric !== undefined && before !== undefined && row.line > before.line + 1);
  });
  const [before, row] = [rows[index - 1], rows[index] as SampleRow];
  if (row.numeric && before && row.line > before.line + 1) return true;
  return hasGap && !(index - start === 1 && isBlank(index + 1) && isBlank(index - 3));
}

function followsEmptyTable(rows: readonly SampleRow[], header: number, index: number): boolean {
  const between = rows.slice(header + 1, index).map((row) => filledCells(row).length);
  return (
    between[0] === 0 && between.includes(1) && !rows[index]?.cells.some((cell) => cell !== '' && NO_AMOUNT.test(cell))
  );
}

function namesMeasure(name: string): boolean {
  const words = wordsOf(name);
  const { total, money, quantity, price, cost, profit, ratio, balance } = SAYS;
  return (
    holdsUsualName(name, 'sum') ||
    [total, money, quantity, price, cost, profit, ratio, balance].some((says) => says(words))
  );
}

/** A heading is capitalised and stands once, where a remark in place of an amount recurs. */
function isNewWord([name = '']: readonly string[], rows: readonly SampleRow[]): boolean {
  const gaps = rows.filter((row) => filledCells(row).length === 0).length;
  return !/^\s*\p{Ll}/u.test(name) && gaps <= 3 && rows.filter(({ cells }) => cells.includes(name)).length === 1;
}

/** `Fruit,Sales` and then `Drinks,Sales` head two parts of one list. Two views of the same sales have one total. */
function joinSections(blocks: Block[], rows: readonly SampleRow[]): Block[] {
  const joined: Block[] = [];
  for (const block of blocks) {
    const last = joined.at(-1);
    const [a, b] = [last, block].map((each) => rows[each?.header ?? -1]?.cells.map(headerKey) ?? []) as [
      string[],
      string[],
    ];
    const namesKind = ([name = '']: string[]): boolean =>
      [SAYS.group, SAYS.thing, SAYS.time].some((says) => says(wordsOf(name))) ||
      (['department', 'category', 'date'] as const).some((meaning) => holdsUsualName(name, meaning));
    const isPart = a.length > 1 && a.slice(1).join() === b.slice(1).join() && !namesKind(a) && !namesKind(b);
    if (last && isPart && !shareTotal(last, block)) last.end = block.end;
    else joined.push(block);
  }
  return joined;
}

function shareTotal(...blocks: Block[]): boolean {
  const [a, b] = blocks.map(({ values }) =>
    values
      .filter(({ cells }) => !cells.some((cell) => hintIn(cell) === 'total'))
      .reduce(
        (sum, row) =>
          sum +
          Number(
            filledCells(row)
              .at(-1)
              ?.replace(/[^\d.-]/g, ''),
          ),
        0,
      ),
  ) as [number, number];
  return !(Math.abs(a - b) > Math.abs(a) / 1000);
}
