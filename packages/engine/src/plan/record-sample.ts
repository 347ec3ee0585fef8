import type { Source } from '@tallyline/csv';
import { openRecords, RECORD_DIALECT } from '@tallyline/formats';
import type { AnalysisRequest } from '../request.ts';
import { SAMPLE_ROWS, type Sample } from './sample.ts';

/** The names of the fields stand as a header on line 0, so that each record's line is its number. */
export async function sampleRecords(source: Source, { options, limits }: AnalysisRequest): Promise<Sample> {
  const file = await openRecords(source, { ...limits, charset: options.charset });
  const { names, rows } = await file.sample(SAMPLE_ROWS);
  const records = { names, isSplittable: file.isSplittable };
  return {
    input: { kind: 'text', container: 'text', ...RECORD_DIALECT, charsetSettled: true, wrapped: false, records },
    rows: [{ cells: names }, ...rows].map((row, line) => ({ ...row, line, byte: 0 })),
    end: { line: rows.length + 1, byte: 0 },
    isWhole: false,
  };
}
