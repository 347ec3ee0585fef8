import type { ReadOptions } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import type { Source } from '@tallyline/csv';
import { contentOfCell } from '../plan/contents.ts';
import { plan as makePlan } from '../plan/make-plan.ts';
import type { Plan } from '../plan/plan.ts';
import { filledCells } from '../plan/sample.ts';
import { sampleSheets } from '../plan/sheet-samples.ts';
import type { AnalysisRequest, Watch } from '../request.ts';
import { isFileKey, selectPart, withColumnKeys } from './file-keys.ts';
import { type FileSet, naming, type Part } from './file-set.ts';

/** What is asked of the part. Undefined if a condition on `#file` or `#sheet` leaves it out. */
export function requestOf(files: FileSet, part: Part): AnalysisRequest | undefined {
  const request = files.requestOf(part);
  if (part.isAlone) return request;
  const options = selectPart(request.options, { '#file': part.fileName, '#sheet': part.options?.sheet ?? '' });
  return options && { ...request, options };
}

async function planColumns(source: Source, { options, limits }: AnalysisRequest, watch: Watch): Promise<Plan> {
  const plan = (chosen: ReadOptions): Promise<Plan> => makePlan(source, { options: chosen, limits }, watch);
  if (!isFileKey(options.groupBy)) return plan(withColumnKeys(options));
  // For `groupBy`, a column whose header is `#file` comes first, as it always has.
  return plan(options).catch((error: unknown) => {
    if (error instanceof JobError) return plan(withColumnKeys(options));
    throw error;
  });
}

/** Gives no plan for a part that the options leave out, nor for a sheet of notes among all sheets. */
export function planPart(files: FileSet, part: Part, watch: Watch): Promise<Plan | 'leftOut' | 'noTable'> {
  return naming(part, async () => {
    const request = requestOf(files, part);
    if (!request) return 'leftOut';
    const source = await files.open(part);
    try {
      return await planColumns(source, request, watch);
    } catch (error) {
      if (!(error instanceof JobError) || !files.isOfAllSheets(part)) throw error;
      for await (const { rows } of (await sampleSheets(source, request)).samples) {
        const isData = (cells: string[]): boolean =>
          cells.length > 1 && cells.some((cell) => contentOfCell(cell) === 'number');
        if (!rows.map(filledCells).some(isData)) return 'noTable';
      }
      error.message += ` To leave this sheet out, set exclude to ${JSON.stringify({ '#sheet': part.options?.sheet })}.`;
      throw error;
    }
  });
}
