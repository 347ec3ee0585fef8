import type { Preview } from '@tallyline/contracts';
import { columnLabels, labelOf } from '../plan/column-labels.ts';
import { ColumnRanking } from '../plan/columns/ranking.ts';
import { attemptPlan } from '../plan/make-plan.ts';
import { locateTable } from '../plan/tables/locate.ts';
import { shorten } from '../wording.ts';
import { withColumnKeys } from './file-keys.ts';
import { type FileSet, naming, type Part } from './file-set.ts';

const ROWS = 50;
const EXAMPLES = 3;
const CELL_LENGTH = 200;

/** The beginning of the first table that a job over these files reads, even if it would fail on its columns. */
export async function preview(files: FileSet): Promise<Preview> {
  const part = (await files.list(0)).parts[0] as Part;
  const request = files.requestOf(part);
  const options = withColumnKeys(request.options);
  const { names, columns, records } = await naming(part, async () => {
    const { sample } = await attemptPlan(await files.open(part), { ...request, options });
    return locateTable(sample, options);
  });
  const ranking = new ColumnRanking(names, records);
  const labels = columnLabels(names);
  const labelled = (some: number[]): string[] => some.map((column) => labelOf(labels, column));
  const shown = (cell = ''): string => shorten(cell.trim(), CELL_LENGTH);
  const { keys, measures } = ranking.suggestions(columns);
  return {
    columns: columns.map((column) => {
      const { content, cells } = ranking.profile(column);
      const examples = [...new Set(cells)].slice(0, EXAMPLES).map((cell) => shown(cell));
      return { name: labelOf(labels, column), kind: content, examples };
    }),
    rows: records.slice(0, ROWS).map(({ cells }) => columns.map((column) => shown(cells[column]))),
    suggestions: { keys: labelled(keys), measures: labelled(measures) },
  };
}
