import { JobError } from '@tallyline/contracts/errors';
import type { Source } from '@tallyline/csv';
import { identify } from '@tallyline/formats';
import { DateEvidence } from '../evidence/date-evidence.ts';
import { decideMarks, NumberEvidence } from '../evidence/number-evidence.ts';
import { queryOf } from '../query/query.ts';
import type { AnalysisRequest, Watch } from '../request.ts';
import { readDate } from '../values/dates.ts';
import { readNumber } from '../values/numbers.ts';
import { type Attempt, chooseSheet } from './choose-sheet.ts';
import { ColumnRanking } from './columns/ranking.ts';
import { type Plan, usesSemicolons } from './plan.ts';
import { sampleRecords } from './record-sample.ts';
import { learnLayout } from './report/learn-layout.ts';
import type { Sample } from './sample.ts';
import { sampleSheets } from './sheet-samples.ts';
import { describeTable } from './table.ts';
import { locateTable } from './tables/locate.ts';
import { sampleText } from './text-sample.ts';

/** A wrong guess from these costs a second scan, never a wrong total. */
const ROWS_FOR_STYLES = 200;

/** Decides from the first rows how to read the file. */
export async function plan(source: Source, request: AnalysisRequest, watch: Watch = {}): Promise<Plan> {
  watch.signal?.throwIfAborted();
  const { outcome } = await attemptPlan(source, request);
  if (outcome instanceof JobError) throw outcome;
  return outcome;
}

/** The sample that a job reads, and its plan or the reason that it has none. */
export async function attemptPlan(source: Source, request: AnalysisRequest): Promise<Attempt> {
  const attempt = (sample: Sample): Attempt => {
    try {
      return { sample, outcome: planSample(sample, request) };
    } catch (error) {
      if (!(error instanceof JobError)) throw error;
      return { sample, outcome: error };
    }
  };
  const container = await identify(source);
  if (container === 'workbook') return chooseSheet(await sampleSheets(source, request), attempt);
  if (container === 'records') return attempt(await sampleRecords(source, request));
  return attempt(await sampleText(source, container, request));
}

function planSample(sample: Sample, { options, limits }: AnalysisRequest): Plan {
  const query = queryOf(options);
  const located = locateTable(sample, options);
  const ranking = new ColumnRanking(located.names, located.records);
  const { table, warnings } = describeTable(sample, located, ranking, options, query);
  const numbers = table.inputs.map(() => new NumberEvidence());
  const dates = new DateEvidence();
  for (const { cells, numeric } of located.records.slice(0, ROWS_FOR_STYLES)) {
    for (const [input, column] of table.inputs.entries()) {
      const text = cells[column] ?? '';
      if (!numeric?.[column]) numbers[input]?.add(readNumber(text), text, 1);
    }
    if (table.date !== null) dates.add(readDate(cells[table.date] ?? ''), 1);
  }
  const decimals = decideMarks(numbers).map(({ mark }) => options.decimal ?? mark);
  return {
    options,
    limits,
    query,
    input: sample.input,
    table,
    layout: learnLayout(sample, located, ranking, { options, table, decimals }),
    decimals,
    dateOrder: options.dateOrder ?? dates.decide(usesSemicolons(sample.input)).order,
    warnings,
  };
}
