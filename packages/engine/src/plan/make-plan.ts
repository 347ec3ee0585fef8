import { JobError } from '@tallyline/contracts/errors';
import type { Source } from '@tallyline/csv';
import { identify } from '@tallyline/formats';
import { DateEvidence } from '../evidence/date-evidence.ts';
import { decideMarks, NumberEvidence } from '../evidence/number-evidence.ts';
import { queryOf } from '../query/query.ts';
import type { AnalysisRequest, Watch } from '../request.ts';
import { readDate } from '../values/dates.ts';
import { readNumber } from '../values/numbers.ts';
import { listed, quoted } from '../wording.ts';
import { type Plan, usesSemicolons } from './plan.ts';
import { filledCells, type Sample } from './sample.ts';
import { sampleSheets } from './sheet-samples.ts';
import { findTable } from './table.ts';
import { sampleText } from './text-sample.ts';

/** A wrong guess from these costs a second scan, never a wrong total. */
const ROWS_FOR_STYLES = 200;

/** Decides from the first rows how to read the file. */
export async function plan(source: Source, request: AnalysisRequest, watch: Watch = {}): Promise<Plan> {
  watch.signal?.throwIfAborted();
  const container = await identify(source);
  if (container === 'xlsx') return planWorkbook(source, request);
  return planSample(await sampleText(source, container, request), request);
}

/** Takes the first sheet that holds a table. Notes, covers and empty templates are passed over. */
async function planWorkbook(source: Source, request: AnalysisRequest): Promise<Plan> {
  const { names, samples } = await sampleSheets(source, request);
  const failures: JobError[] = [];
  let empty: Plan | undefined;
  for await (const sample of samples) {
    try {
      const found = planSample(sample, request);
      const hasData = sample.rows.some((row) => row.line >= found.table.firstLine && filledCells(row).length > 1);
      if (hasData) return noteOtherSheets(found, names);
      empty ??= found;
    } catch (error) {
      if (!(error instanceof JobError) || error.code === 'COLUMN_AMBIGUOUS') throw offerSheets(error, names);
      failures.push(error);
    }
  }
  const failure = failures.find(({ code }) => code === 'COLUMN_NOT_FOUND');
  if (empty && !failure) return noteOtherSheets(empty, names);
  throw offerSheets(failure ?? failures[0] ?? new JobError('NO_VALID_ROWS', 'The workbook shows no sheet.'), names);
}

function noteOtherSheets(found: Plan, names: readonly string[]): Plan {
  if (found.input.kind !== 'sheet' || names.length < 2) return found;
  const { sheetName } = found.input;
  const others = listed(names.filter((name) => name !== sheetName));
  const message = `Only the sheet ${quoted(sheetName)} was read, not ${others}. Set sheet to choose another.`;
  return { ...found, warnings: [{ code: 'SEVERAL_SHEETS', message }, ...found.warnings] };
}

function offerSheets(error: unknown, names: readonly string[]): unknown {
  if (!(error instanceof JobError) || names.length < 2) return error;
  return new JobError(
    error.code,
    `${error.message} To read another sheet, set sheet to one of ${listed(names)}.`,
    error.choices,
  );
}

function planSample(sample: Sample, { options, limits }: AnalysisRequest): Plan {
  const query = queryOf(options);
  const { table, rows, warnings } = findTable(sample, options, query);
  const numbers = table.inputs.map(() => new NumberEvidence());
  const dates = new DateEvidence();
  for (const { cells, numeric } of rows.slice(0, ROWS_FOR_STYLES)) {
    for (const [input, column] of table.inputs.entries()) {
      const text = cells[column] ?? '';
      if (!numeric?.[column]) numbers[input]?.add(readNumber(text), text, 1);
    }
    if (table.date !== null) dates.add(readDate(cells[table.date] ?? ''), 1);
  }
  return {
    options,
    limits,
    query,
    input: sample.input,
    table,
    decimals: decideMarks(numbers).map(({ mark }) => options.decimal ?? mark),
    dateOrder: options.dateOrder ?? dates.decide(usesSemicolons(sample.input)).order,
    warnings,
  };
}
