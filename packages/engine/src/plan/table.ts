import type { ReadOptions, Warning } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import type { Query } from '../query/query.ts';
import { headerKey } from '../values/names.ts';
import { readNumber } from '../values/numbers.ts';
import { counted, quoted } from '../wording.ts';
import { ColumnFinder } from './columns.ts';
import { commonest, findLayout } from './header.ts';
import type { Table } from './plan.ts';
import { filledCells, type Sample, type SampleRow } from './sample.ts';

export interface FoundTable {
  table: Table;
  /** The sample's rows of data. */
  rows: SampleRow[];
  warnings: Warning[];
}

export function findTable(sample: Sample, options: ReadOptions, query: Query): FoundTable {
  if (!sample.rows.some((row) => filledCells(row).length > 0)) {
    throw new JobError('NO_VALID_ROWS', 'No table was found: the first rows are all blank or have broken quoting.');
  }
  const { header, firstData } = findLayout(sample.rows, options);
  const rows = sample.rows.slice(firstData).filter((row) => filledCells(row).length > 0);
  const given = options.headers ?? sample.rows[header ?? -1]?.cells;
  const widths = rows.map((row) => row.cells.length);
  // A sheet's cells cannot slip sideways, so its table is as wide as any of its rows.
  const width =
    sample.input.kind === 'sheet' ? Math.max(given?.length ?? 0, ...widths) : (given?.length ?? commonest(widths) ?? 0);
  const names = Array.from({ length: width }, (_, column) => given?.[column]?.trim() ?? '');

  const finder = new ColumnFinder(names, rows);
  const columns = finder.find(options, query);
  const needed = [
    ...columns.keys,
    ...columns.inputs,
    columns.date ?? 0,
    ...columns.conditions.map(({ column }) => column),
  ];
  const lastNamed = given ? names.findLastIndex((name) => name !== '') : lastFilled(rows, width);
  const start = sample.rows[firstData] ?? sample.end;
  const table: Table = {
    ...columns,
    hasHeader: header !== undefined,
    names,
    usedWidth: Math.max(lastNamed, ...needed) + 1,
    usualWidth: Math.max(width, commonest(widths) ?? 0),
    rowsAbove: header ?? firstData,
    firstLine: start.line,
    firstByte: start.byte,
    asciiAbove: sample.rows.slice(0, firstData).every(({ cells }) => !/\P{ASCII}/u.test(cells.join(''))),
  };
  const doubts =
    header === undefined ? yearAsHeader(rows[0], table, options) : dataAbove(sample.rows.slice(0, header), table);
  return { table, rows, warnings: [...finder.warnings, ...doubts] };
}

function lastFilled(rows: readonly SampleRow[], width: number): number {
  return Math.max(...rows.map(({ cells }) => cells.slice(0, width).findLastIndex((cell) => cell.trim() !== '')));
}

function dataAbove(titles: readonly SampleRow[], { keys, inputs, names }: Table): Warning[] {
  const [groupBy, sum] = [keys[0] as number, inputs[0] ?? -1];
  const otherHeader = titles.find(({ cells }) => {
    const parts = cells.flatMap((cell) => cell.replaceAll('"', '').split(/[,;|\t]/)).map(headerKey);
    return [groupBy, sum].every((column) => names[column] && parts.includes(headerKey(names[column])));
  });
  if (otherHeader) {
    const message =
      `Line ${otherHeader.line} looks like the header of another table, whose rows counted as titles. ` +
      'If files with different delimiters or columns were joined, send each on its own.';
    return [{ code: 'DATA_ABOVE_HEADER', message }];
  }
  const rows = titles.filter(
    ({ cells }) => cells[groupBy]?.trim() && /\d/.test(cells[sum] ?? '') && readNumber(cells[sum] ?? ''),
  );
  if (rows[0] === undefined) return [];
  const message =
    `${counted(rows.length, 'row')} above the header looked like data but counted as titles, ` +
    `first on line ${rows[0].line}. If the file has no header at its top, set header to false.`;
  return [{ code: 'DATA_ABOVE_HEADER', message }];
}

function yearAsHeader(
  first: SampleRow | undefined,
  { inputs, date }: Table,
  { header, headers }: ReadOptions,
): Warning[] {
  const cell = first?.cells[inputs[0] ?? -1]?.trim() ?? '';
  if (header === false || headers || date !== null || !/^(19|20)\d\d$/.test(cell)) return [];
  const message = `The first row was counted as data. If ${quoted(cell)} is a column's name, set header to true.`;
  return [{ code: 'HEADER_ASSUMED', message }];
}
