import type { Preview } from '@tallyline/contracts';
import { columnLabels, labelOf } from '../plan/column-labels.ts';
import { ColumnRanking } from '../plan/columns/ranking.ts';
import { attemptPlan } from '../plan/make-plan.ts';
import { locateTable } from '../plan/tables/locate.ts';
import { shorten } from '../wording.ts';
import { withColumnKeys } from './file-keys.ts';
import { type FileSet, naming, type Part } from './file-set.ts';
import { linesOf } from './preview-lines.ts';

const ROWS = 50;
const EXAMPLES = 3;
const CELL_LENGTH = 200;

/** The beginning of the first table that a job over these files reads, even if it would fail on its columns. */
export async function preview(files: FileSet): Promise<Preview> {
  const part = (await files.list(0)).parts[0] as Part;
  const request = files.requestOf(part);
  const options = withColumnKeys(request.options);
  const { attempt, located } = await naming(part, async () => {
    const attempt = await attemptPlan(await files.open(part), { ...request, options });
    return { attempt, located: locateTable(attempt.sample, options) };
  });
  const { names, columns, records, tables } = located;
  const ranking = new ColumnRanking(names, records);
  const labels = columnLabels(names);
  const labelled = (some: number[]): string[] => some.map((column) => labelOf(labels, column));
  const shown = (cell = ''): string => shorten(cell.trim(), CELL_LENGTH);
  const { keys, measures } = ranking.suggestions(columns);
  const factors = (['quantity', 'price'] as const).flatMap(
    (kind) => measures.find((column) => ranking.kindOf(column) === kind) ?? [],
  );
  return {
    columns: columns.map((column) => {
      const { content, cells } = ranking.profile(column);
      const examples = [...new Set(cells)].slice(0, EXAMPLES).map((cell) => shown(cell));
      return { name: labelOf(labels, column), kind: content, examples };
    }),
    rows: records.slice(0, ROWS).map(({ cells }) => columns.map((column) => shown(cells[column]))),
    lines: linesOf(attempt, located, ROWS).map(({ cells, ...line }) => ({
      ...line,
      cells: columns.map((column) => shown(cells[column])),
    })),
    tables: tables.map((table) => ({ ...table, columns: table.columns.map((name) => shown(name)) })),
    suggestions: {
      keys: labelled(keys),
      measures: labelled(measures),
      ...(factors.length === 2 && { factors: labelled(factors) }),
    },
  };
}
