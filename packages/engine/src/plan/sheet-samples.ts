import { JobError } from '@tallyline/contracts/errors';
import type { Source } from '@tallyline/csv';
import { openWorkbook, type SheetRow } from '@tallyline/formats';
import type { AnalysisRequest } from '../request.ts';
import { headerKey } from '../values/names.ts';
import { listed, quoted } from '../wording.ts';
import { positionOf } from './column-labels.ts';
import { SAMPLE_ROWS, type Sample, type SampleRow } from './sample.ts';

/** In cells and characters. A few bytes of a workbook can stand for thousands of either. */
const SAMPLE_WEIGHT = 2 << 20;
const FEWEST_ROWS = 5;

export interface Sheets {
  /** The names of the sheets that may hold the table: the one asked for, or all that are not hidden. */
  names: string[];
  samples: AsyncIterable<Sample>;
}

export async function sampleSheets(source: Source, { options, limits }: AnalysisRequest): Promise<Sheets> {
  const workbook = await openWorkbook(source, { ...limits, charset: options.charset });
  const sheets = workbook.sheets.map((sheet, index) => ({ ...sheet, index }));
  const { sheet: wanted } = options;
  const chosen =
    wanted === undefined
      ? sheets.filter(({ hidden }) => !hidden)
      : [
          sheets.find(({ name }) => name === wanted) ??
            sheets.find(({ name }) => headerKey(name) === headerKey(wanted)) ??
            sheets[positionOf(wanted) ?? -1] ??
            [],
        ].flat();
  if (wanted !== undefined && chosen.length === 0) {
    const candidates = sheets.map(({ name }) => name);
    throw new JobError(
      'COLUMN_NOT_FOUND',
      `The workbook has no sheet ${quoted(wanted)}. Set sheet to one of ${listed(candidates)}.`,
      [{ option: 'sheet', candidates }],
    );
  }

  async function* samples(): AsyncIterable<Sample> {
    for (const { index, name } of chosen) {
      const { rows, isWhole } = await firstRows(workbook.rows(index));
      const end = { line: (rows.at(-1)?.line ?? 0) + 1, byte: 0 };
      yield { input: { kind: 'sheet', sheet: index, sheetName: name }, rows, end, isWhole };
    }
  }
  return { names: chosen.map(({ name }) => name), samples: samples() };
}

async function firstRows(batches: AsyncIterable<SheetRow[]>): Promise<Pick<Sample, 'rows' | 'isWhole'>> {
  const rows: SampleRow[] = [];
  let weight = 0;
  for await (const batch of batches) {
    for (const row of batch) {
      rows.push({ ...row, byte: 0 });
      weight += row.cells.reduce((sum, cell) => sum + 1 + cell.length, 0);
      if (rows.length === SAMPLE_ROWS || (weight > SAMPLE_WEIGHT && rows.length >= FEWEST_ROWS))
        return { rows, isWhole: false };
    }
  }
  return { rows, isWhole: true };
}
