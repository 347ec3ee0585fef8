import type { JobOptions } from '@tallyline/contracts';
import { writeToBuffer } from 'fast-csv';
import { DATE, DEFAULT_FIELDS, DEPARTMENT, type Fields, type Row, SALES } from './fields.ts';

/** How the rows are stored, so that none of it is left to detection. */
export const CSV_DIALECT = { charset: 'utf-8', delimiter: ',', quote: '"', header: true } satisfies JobOptions;

/** `1.234` is also how some countries write a thousand and more. `1.2340` is not. */
const LIKE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

const lines = (rows: unknown[][]): Promise<Buffer> => writeToBuffer(rows, { includeEndRowDelimiter: true });

/** The columns `department`, `date` and `sales`. `decimal` is the mark that the job will read them with. */
export async function* defaultFieldsCsv(batches: AsyncIterable<Row[]>, decimal = '.'): AsyncGenerator<Buffer> {
  const amount = (value: unknown): unknown => (typeof value === 'number' ? String(value).replace('.', decimal) : value);
  yield await lines([[...DEFAULT_FIELDS]]);
  for await (const rows of batches)
    yield await lines(rows.map((row) => [row[DEPARTMENT], row[DATE], amount(row[SALES])]));
}

/**
 * A column for each field that some row has. Any of them may be added up, by this job or by a report with another
 * decimal mark, so each JSON number is written in a form that has only one value.
 */
export async function* allFieldsCsv(
  batches: AsyncIterable<Row[]>,
  { used, names }: Fields,
  decimal = '.',
): AsyncGenerator<Buffer> {
  const cell = (value: unknown): unknown =>
    typeof value === 'number' ? String(value).replace(LIKE_THOUSANDS, '$&0').replace('.', decimal) : value;
  yield await lines([used.map((field) => names[field])]);
  for await (const rows of batches) yield await lines(rows.map((row) => used.map((field) => cell(row[field]))));
}
