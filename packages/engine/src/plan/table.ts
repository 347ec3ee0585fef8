import type { ReadOptions, Warning } from '@tallyline/contracts';
import type { Query } from '../query/query.ts';
import { headerKey } from '../values/names.ts';
import { readNumber } from '../values/numbers.ts';
import { counted, quoted } from '../wording.ts';
import { ColumnFinder } from './columns/finder.ts';
import { findQualifiers } from './columns/qualifiers.ts';
import type { ColumnRanking } from './columns/ranking.ts';
import type { Table } from './plan.ts';
import type { Sample, SampleRow } from './sample.ts';
import { commonest } from './tables/header.ts';
import type { LocatedTable } from './tables/locate.ts';

/** Gives the located table's columns their roles, and says what was assumed on the way. */
export function describeTable(
  sample: Sample,
  located: LocatedTable,
  ranking: ColumnRanking,
  options: ReadOptions,
  query: Query,
): { table: Table; warnings: Warning[] } {
  const { names, header, firstData, records } = located;
  const finder = new ColumnFinder(located, ranking, options);
  const columns = finder.find(query);
  const qualifiers = findQualifiers(located, columns.inputs, ranking);
  const needed = [
    ...columns.keys,
    ...columns.inputs,
    columns.date ?? 0,
    ...[...columns.conditions, ...qualifiers].map(({ column }) => column),
  ];
  const isNamed = header !== undefined || options.headers !== undefined;
  const lastNamed = isNamed ? names.findLastIndex((name) => name !== '') : lastFilled(records, names.length);
  const start = sample.rows[firstData] ?? sample.end;
  const table: Table = {
    ...columns,
    qualifiers,
    checked: checkedSum(query, columns.inputs, ranking),
    hasHeader: header !== undefined,
    names,
    usedWidth: Math.max(lastNamed, ...needed) + 1,
    usualWidth: Math.max(names.length, commonest(records.map(({ cells }) => cells.length)) ?? 0),
    rowsAbove: header === undefined ? firstData : firstData - 1,
    firstLine: start.line,
    firstByte: start.byte,
    asciiAbove: sample.rows.slice(0, firstData).every(({ cells }) => !/\P{ASCII}/u.test(cells.join(''))),
  };
  const doubts =
    header === undefined
      ? yearAsHeader(records[0], table, options)
      : dataAbove(sample.rows.slice(located.start, header), table);
  return { table, warnings: [...located.warnings, ...finder.warnings, ...doubts] };
}

/** A row of totals holds an average under prices and rates, and the last value under balances. */
function checkedSum(query: Query, inputs: readonly number[], ranking: ColumnRanking): Table['checked'] {
  for (const [output, { function: name, accumulators }] of query.outputs.entries()) {
    const formula = query.formulas[query.accumulators[accumulators[0] ?? -1]?.formula ?? -1];
    if (name !== 'sum' || formula?.op !== 'column') continue;
    const kind = ranking.kindOf(inputs[formula.column] as number);
    return { output, input: formula.column, isAdditive: !['price', 'ratio', 'balance', 'id'].includes(kind) };
  }
  return null;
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
    return [{ code: 'DATA_ABOVE_HEADER', message, line: otherHeader.line }];
  }
  const rows = titles.filter(
    ({ cells }) =>
      /[^:\s]\s*$/.test(cells[groupBy] ?? '') && /\d/.test(cells[sum] ?? '') && readNumber(cells[sum] ?? ''),
  );
  if (rows[0] === undefined) return [];
  const message =
    `${counted(rows.length, 'row')} above the header looked like data but counted as titles, ` +
    `first on line ${rows[0].line}. If the file has no header at its top, set header to false.`;
  return [
    {
      code: 'DATA_ABOVE_HEADER',
      message,
      line: rows[0].line,
      choices: [{ option: 'header', candidates: ['false', 'true'] }],
    },
  ];
}

function yearAsHeader(
  first: SampleRow | undefined,
  { inputs, date }: Table,
  { header, headers }: ReadOptions,
): Warning[] {
  const cell = first?.cells[inputs[0] ?? -1]?.trim() ?? '';
  if (header === false || headers || date !== null || !/^(19|20)\d\d$/.test(cell)) return [];
  const message = `The first row was counted as data. If ${quoted(cell)} is a column's name, set header to true.`;
  return [
    {
      code: 'HEADER_ASSUMED',
      message,
      line: first?.line,
      choices: [{ option: 'header', candidates: ['false', 'true'] }],
    },
  ];
}
