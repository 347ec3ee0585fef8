import type { ReadOptions, Warning } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import { headerKey } from '../../values/names.ts';
import { counted, listed, quoted } from '../../wording.ts';
import { positionOf } from '../column-labels.ts';
import { contentOfCell, profileOf } from '../contents.ts';
import type { SampleRow } from '../sample.ts';
import { holdsUsualName, type Meaning } from '../vocabulary.ts';
import { type Block, hasValues, splitStacked, widthOf } from './stacked.ts';

/** Where one table lies in a sample. */
export interface Region extends Block {
  /** Where the rows that may be its header begin. Those from `start` on are details of the report. */
  top: number;
  /** Its columns, if another table stands beside it. */
  span?: { from: number; to: number };
}

export interface ChosenRegion {
  region: Region;
  /** All the tables of the sample, each with the line and the names of its header. */
  tables: { name: string; line: number; columns: string[] }[];
  warnings: Warning[];
}

type Tables = ChosenRegion['tables'];

const MAX_DETAILS = 25;
const MAX_SIDE_BY_SIDE = 30;
const USUAL: Meaning[][] = [['department', 'category'], ['sum'], ['date']];

/** Finds the tables of a sample, and takes the one that the options mean. `named` are the headers that they name. */
export function chooseRegion(rows: readonly SampleRow[], options: ReadOptions, named: string[]): ChosenRegion {
  const wanted = named.map(headerKey);
  const headerless = options.header === false || (options.headers !== undefined && options.header !== true);
  const blocks = headerless
    ? [{ start: 0, end: rows.length, header: undefined, values: [] }]
    : splitStacked(rows, wanted);
  const hasAll = (block: Region | Block): boolean =>
    wanted.length > 0 && wanted.every((key) => namesOf(block, rows).map(headerKey).includes(key));

  const regions: Region[] = [];
  let start = 0;
  for (const [index, block] of blocks.entries()) {
    const next = blocks[index + 1];
    const isLeftOver = next
      ? isDetails(block, next, rows, regions.length === 0)
      : regions.length > 0 && !block.values[0];
    if (isLeftOver && !(hasAll(block) && !blocks.slice(index + 1).some(hasAll))) continue;
    regions.push(...splitSideBySide({ ...block, start, top: block.start }, rows, wanted));
    start = block.end;
  }

  const tables = regions.map((region, index) => ({
    name: numberOf(region, index),
    line: lineOf(region, rows),
    columns: namesOf(region, rows).filter((name) => name.trim() !== ''),
  }));
  if (options.table !== undefined) {
    const region = regions[positionOf(options.table) ?? -1];
    if (region) return { region, tables, warnings: [] };
    const message = `There is no table ${options.table}, as ${counted(regions.length, 'table')} could be found. ${offer(tables)}`;
    throw new JobError('COLUMN_NOT_FOUND', message, [{ option: 'table', candidates: regions.map(numberOf) }]);
  }
  const fitting = regions.some(hasAll) ? regions.filter(hasAll) : regions;
  const scores = fitting.map((region) => (fitting.length > 1 ? likelihood(region, rows, wanted) : 0));
  const region = fitting[scores.indexOf(Math.max(...scores))] as Region;
  const twins = fitting.filter((other) => other.span && other.top === region.top && hasAll(other));
  if (twins.length > 1 && !options.guess) {
    const candidates = twins.map((twin) => numberOf(twin, regions.indexOf(twin)));
    const message = `Several tables side by side have the columns ${listed(named)}. ${offer(tables)}`;
    throw new JobError('COLUMN_AMBIGUOUS', message, [{ option: 'table', candidates }]);
  }
  return { region, tables, warnings: regions.length > 1 ? [severalTables(region, regions, rows, tables)] : [] };
}

const numberOf = (_: Region, index: number): string => `#${index + 1}`;

function namesOf({ header, span }: Block & Pick<Region, 'span'>, rows: readonly SampleRow[]): string[] {
  return (rows[header ?? -1]?.cells ?? []).slice(span?.from, span?.to);
}

const lineOf = ({ header, top }: Region, rows: readonly SampleRow[]): number => rows[header ?? top]?.line ?? 1;

function offer(tables: Tables): string {
  const each = tables
    .slice(0, 8)
    .map(({ name, line, columns }) => `${name} (line ${line}: ${quoted(columns.join(', '))})`);
  return `Set table to one of ${each.join(', ')}${tables.length > each.length ? ` and so on to #${tables.length}` : ''}.`;
}

function severalTables(
  region: Region,
  regions: readonly Region[],
  rows: readonly SampleRow[],
  tables: Tables,
): Warning {
  const number = numberOf(region, regions.indexOf(region));
  return {
    code: 'SEVERAL_TABLES',
    message: `Only the table ${number} was read, and no other was added in. ${offer(tables)}`,
    line: lineOf(regions.find((other) => other !== region) as Region, rows),
    choices: [{ option: 'table', candidates: [...new Set([number, ...regions.map(numberOf)])] }],
  };
}

/** Named columns count for most, then names to group by and usual columns, and then the number of rows. */
function likelihood(region: Region, rows: readonly SampleRow[], wanted: readonly string[]): number {
  const names = namesOf(region, rows);
  const named = wanted.filter((key) => names.some((name) => headerKey(name) === key)).length;
  const usual = USUAL.filter((meanings) => names.some((name) => meanings.some((it) => holdsUsualName(name, it))));
  const hasNames = region.values[0]?.cells.some((cell) => contentOfCell(cell) === 'text');
  return 10 * named + (hasNames ? 4 : 0) + usual.length + Math.floor(Math.log2(region.values.length + 1)) / 2;
}

/** A header with no rows, or what a report says of itself above its table: `Store:,12`, `Opening balance,100`. */
function isDetails(block: Block, next: Block, rows: readonly SampleRow[], isFirst: boolean): boolean {
  const { values } = block;
  if (values.length === 0) return true;
  if (!isFirst || values.length > MAX_DETAILS) return false;
  const names = namesOf(block, rows);
  const all = [names, ...values.map(({ cells }) => cells)];
  if (names.length === 0 || 2 * all.filter(([first]) => first?.trimEnd().endsWith(':')).length >= values.length)
    return true;
  if (names.some((name) => holdsUsualName(name, 'sum'))) return false;
  const width = Math.max(...all.map(widthOf));
  return width < widthOf(namesOf(next, rows)) && (width === 2 || values.length === 1);
}

/** Cuts at blank columns, where each side has a header, names and numbers of its own, and they do not line up. */
function splitSideBySide(region: Region, rows: readonly SampleRow[], wanted: readonly string[]): Region[] {
  const names = rows[region.header ?? -1]?.cells;
  if (!names || (names.every((name) => name.trim() !== '') && !rows[0]?.numeric)) return [region];
  const body = rows.slice(region.top, region.end);
  const width = Math.max(...body.map(({ cells }) => cells.length));
  const below = body.filter((row) => widthOf(row.cells) > 1);
  const spans: { from: number; to: number }[] = [];
  for (let column = 0; column < width; column++) {
    if (below.every(({ cells }) => (cells[column] ?? '').trim() === '')) continue;
    const last = spans.at(-1);
    if (last?.to === column) last.to++;
    else spans.push({ from: column, to: column + 1 });
  }
  if (spans.length < 2 || spans.length > MAX_SIDE_BY_SIDE) return [region];

  const sides = spans.flatMap((span) => sideOf(region, rows, span) ?? []);
  const [first] = sides;
  if (!first || sides.length < spans.length) return [region];
  const keys = sides.map((side) => namesOf(side, rows).map(headerKey));
  const isOne = wanted.length > 1 && !keys.some((side) => wanted.every((key) => side.includes(key)));
  const repeatsName = new Set(keys.flat()).size < keys.flat().length;
  const lineUp = sides.every(({ header, end }) => header === first.header && Math.abs(end - first.end) < 2);
  return isOne || (lineUp && !repeatsName) ? [region] : sides;
}

function sideOf(region: Region, rows: readonly SampleRow[], span: { from: number; to: number }): Region | undefined {
  const cut = rows.map((row) => ({ ...row, cells: row.cells.slice(span.from, span.to) }));
  const within = (index: number): boolean => index >= region.top && index < region.end;
  const header = cut.findIndex((row, index) => within(index) && widthOf(row.cells) > 1);
  const last = cut.findLastIndex((row, index) => within(index) && widthOf(row.cells) > 0);
  const names = cut[header]?.cells;
  if (!names || names.some((name) => contentOfCell(name) !== 'text')) return undefined;
  const values = cut.slice(header + 1, last + 1).filter(hasValues);
  const contents = names.map((_, column) => profileOf(values, column).content);
  const isDense = values.length >= 0.7 * (last - header);
  if (!isDense || !contents.includes('number') || !contents.includes('text')) return undefined;
  return { ...region, header, values, span, end: last + 1 };
}
