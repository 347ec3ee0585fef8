import type { ReadOptions, Warning } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import { namedColumns } from '../column-labels.ts';
import { holdsRecords } from '../plan.ts';
import { filledCells, type Sample, type SampleRow } from '../sample.ts';
import { columnNamesAt } from './column-names.ts';
import { commonest, findHeader } from './header.ts';
import { type ChosenRegion, chooseRegion } from './regions.ts';

/** The table that the options mean, before any of its columns has a role. */
export interface LocatedTable {
  /** One for every column of the file, '' where there is no name. */
  names: string[];
  /** Under a header of two rows, the other names by which an option may call each column. */
  aliases: string[][];
  /** The table's own columns, which are all unless another table stands beside it. */
  columns: number[];
  /** Indexes into the sample: where its titles begin, its header, its first row of data and the row after its last. */
  start: number;
  header: number | undefined;
  firstData: number;
  end: number;
  /** The rows from `firstData` up to `end`, with the cells of other tables blank. */
  rows: SampleRow[];
  /** Those of them that are not blank. */
  records: SampleRow[];
  tables: ChosenRegion['tables'];
  warnings: Warning[];
}

export function locateTable(sample: Sample, options: ReadOptions): LocatedTable {
  if (!sample.rows.some((row) => filledCells(row).length > 0)) {
    throw new JobError('NO_VALID_ROWS', 'No table was found: the first rows are all blank or have broken quoting.');
  }
  if (holdsRecords(sample.input)) return tableOfRecords(sample);
  const { region, tables, warnings } = chooseRegion(sample.rows, options, namedColumns(options));
  const { start, top, end, span } = region;
  const isOwn = (column: number): boolean => !span || (column >= span.from && column < span.to);
  const own = sample.rows
    .slice(top, end)
    .map((row) => (span ? { ...row, cells: row.cells.map((cell, column) => (isOwn(column) ? cell : '')) } : row));

  const found = findHeader(own, options);
  const heads = found.header === undefined ? undefined : columnNamesAt(own, found.header);
  const firstData = found.firstData + (heads?.extraRows ?? 0);
  const rows = own.slice(firstData);
  const records = rows.filter((row) => filledCells(row).length > 0);
  const given = options.headers ?? heads?.names;
  const widths = records.map((row) => row.cells.length);
  // A sheet's cells cannot slip sideways, so its table is as wide as any of its rows.
  const width =
    sample.input.kind === 'sheet' || span
      ? Math.max(given?.length ?? 0, ...widths)
      : (given?.length ?? commonest(widths) ?? 0);
  const names = Array.from({ length: width }, (_, column) => given?.[column]?.trim() ?? '');
  return {
    names,
    aliases: options.headers ? [] : (heads?.aliases ?? []),
    columns: [...names.keys()].filter(isOwn),
    start,
    header: found.header === undefined ? undefined : top + found.header,
    firstData: top + firstData,
    end,
    rows,
    records,
    tables,
    warnings,
  };
}

/** Parquet and JSON name their own columns, and hold nothing but their table. */
function tableOfRecords({ rows: [header, ...rows] }: Sample): LocatedTable {
  const names = header?.cells.map((name) => name.trim()) ?? [];
  const places = { start: 0, header: 0, firstData: 1, end: 1 + rows.length };
  return { names, aliases: [], columns: [...names.keys()], ...places, rows, records: rows, tables: [], warnings: [] };
}
