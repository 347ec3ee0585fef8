import type { Preview } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import { RowClassifier, type Verdict } from '../classify/classifier.ts';
import type { Attempt } from '../plan/choose-sheet.ts';
import { filledCells, positionAt, type SampleRow } from '../plan/sample.ts';
import type { LocatedTable } from '../plan/tables/locate.ts';
import type { Row } from '../read/row.ts';

type Line = Preview['lines'][number];

const MAX_TITLES = 20;
const MAX_LATER_TOTALS = 10;

/**
 * The table's titles, header and first `count` rows, then the last rows of totals in the sample, each with what a job
 * makes of it. Blank rows are passed over. Without a plan, every row below the header is `unread`.
 */
export function linesOf({ sample, outcome }: Attempt, located: LocatedTable, count: number): Line[] {
  const { start, firstData, header = firstData } = located;
  const marked = (from: number, to: number, role: Line['role']): Line[] =>
    sample.rows
      .slice(from, to)
      .filter((row) => filledCells(row).length > 0)
      .map(({ line, cells }) => ({ line, role, cells }));

  const classifier = outcome instanceof JobError ? undefined : new RowClassifier(outcome);
  const body = located.rows.flatMap((row, index): Line[] => {
    if (filledCells(row).length === 0) return [];
    const reading = classifier?.classify(rowOf(row, positionAt(sample, firstData + index)));
    return [{ line: row.line, role: reading ? roleOf(reading.verdict) : 'unread', cells: row.cells }];
  });
  const laterTotals = body.slice(count).filter(({ role }) => role === 'total');
  return [
    ...marked(start, header, 'title').slice(-MAX_TITLES),
    ...marked(header, firstData, 'header'),
    ...body.slice(0, count),
    ...laterTotals.slice(-MAX_LATER_TOTALS),
  ];
}

function roleOf({ kind, notes }: Verdict): Line['role'] {
  if (kind !== 'ignored') return kind;
  return notes.some((note) => note.kind === 'summaryRow') ? 'total' : 'title';
}

function rowOf({ cells, numeric, merged, formulas }: SampleRow, position: number): Row {
  const row: Row = {
    count: cells.length,
    broken: false,
    position,
    cell: (column) => cells[column] ?? '',
    isDamaged: () => false,
    isStoredNumber: (column) => numeric?.[column] === true,
    text: () => cells.join(),
    keep: () => () => row,
    mergedText: (column) => merged?.[column],
    formulaValue: (column) => formulas?.[column]?.value,
  };
  return row;
}
