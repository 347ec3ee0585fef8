import { isBalanceLabel, isStatisticLabel } from '../../values/summary-labels.ts';
import type { Body } from './body.ts';
import type { Study, StudyTerms } from './findings.ts';
import { dataOf, sumOf } from './suspects.ts';

/** How many rows at a table's top or foot may be about its data. */
const EDGE_ROWS = 6;

/** Marks the rows that are neither data nor sums: an average or a count below the table, and an account's balances. */
export function markStatistics(body: Body, { roles }: Study, { complete, counts }: StudyTerms): void {
  const figures = body.mainFigures;
  const reads = (row: number, test: (cell: string) => boolean): boolean =>
    roles[row] !== 'summary' && body.texts.some((column) => test(body.cell(row, column)));
  const foot = complete ? figures.slice(-EDGE_ROWS) : [];

  if (body.columns.date !== null) {
    for (const { row, value } of [...figures.slice(0, 2), ...foot]) {
      if (value !== 0 && reads(row, isBalanceLabel) && counts(row)) roles[row] = 'suspect';
    }
  }

  const labelled = foot.filter(({ row }) => !body.isDated(row) && reads(row, isStatisticLabel));
  const data = labelled[0] ? dataOf(body, roles).filter(({ row }) => row < (labelled[0]?.row ?? 0)) : [];
  const values = data.map(({ value }) => value).sort((a, b) => a - b);
  const middle = (values.length - 1) / 2;
  const median = ((values[Math.floor(middle)] ?? 0) + (values[Math.ceil(middle)] ?? 0)) / 2;
  const statistics = [sumOf(data) / data.length, median, data.length, values[0] ?? 0, values.at(-1) ?? 0];
  const matching = labelled.filter(({ value, unit }) =>
    statistics.some((each) => Math.abs(each - value) <= unit * 0.501),
  );
  // Max and Min are also people, so a lone row must follow a total or equal the mean.
  const [first] = matching;
  const isMean =
    first && new Set(values).size > 2 && Math.abs(first.value - (statistics[0] as number)) <= first.unit * 0.501;
  const isSure = roles.includes('summary') || (isMean && /^(?!m(?:ax|in)\b)/i.test(body.label(first.row)));
  if (isSure) for (const { row } of matching) roles[row] = 'summary';
}
