import { distinctNames } from '@tallyline/contracts/data-files';
import type { Source } from '@tallyline/csv';
import { RowClassifier } from '../classify/classifier.ts';
import { fileKeysOf, withColumnKeys } from '../files/file-keys.ts';
import type { FileSet } from '../files/file-set.ts';
import type { Entry } from '../files/ledger.ts';
import { requestOf } from '../files/plan-part.ts';
import type { Result } from '../files/result.ts';
import type { Plan } from '../plan/plan.ts';
import { queryOf } from '../query/query.ts';
import type { Row } from '../read/row.ts';
import { walkSheet } from '../read/sheet-rows.ts';
import { TextWalk } from '../read/text-walk.ts';
import type { AnalysisRequest, Watch } from '../request.ts';
import { headerKey } from '../values/names.ts';
import { readNumber } from '../values/numbers.ts';
import { asText, writeCsv } from './csv-writer.ts';

/**
 * The rows that a result counted, with their cells as written. Those of several files begin with their file's name, and
 * have each column that any file has, matched by its header.
 */
export function rowsCsv(files: FileSet, result: Result, watch: Watch = {}): AsyncIterable<Uint8Array> {
  const { entries, isOfSeveral, options } = result;
  const header = isOfSeveral ? ['#file'] : [];
  const places = new Map<string, number>();
  const placesOf = ({ plan }: Entry): number[] => {
    const names = plan.table.names.map((name, column) => name || `#${column + 1}`);
    return distinctNames(names.map(headerKey)).map((key, column) => {
      if (!places.has(key)) places.set(key, header.push(names[column] as string) - 1);
      return places.get(key) as number;
    });
  };
  const layouts = entries.map(placesOf);

  async function* batches(): AsyncIterable<string[][]> {
    const fileIndexes = entries.map(({ part }) => part.file);
    let done = 0;
    for (const [index, { part, plan }] of entries.entries()) {
      files.openAhead(fileIndexes, index);
      const source = await files.open(part);
      const request = requestOf(files, part) as AnalysisRequest;
      const own = fileKeysOf(options, plan).length > 0 ? withColumnKeys(request.options) : request.options;
      const blank = header.map((_, place) => (isOfSeveral && place === 0 ? asText(part.name) : ''));
      const cellsOf = (row: Row): string[] => {
        const cells = [...blank];
        for (const [column, place] of (layouts[index] as number[]).entries()) cells[place] = safeCell(row.cell(column));
        return cells;
      };
      const onProgress = (bytes: number): void => watch.onProgress?.(done + (bytes / source.size) * part.bytes);
      const whole = { ...plan, options: own, limits: request.limits, query: queryOf(own) };
      yield* countedRows(whole, source, cellsOf, { ...watch, onProgress });
      done += part.bytes;
    }
  }
  return writeCsv(header, batches(), options.bom);
}

async function* countedRows(
  plan: Plan,
  source: Source,
  cellsOf: (row: Row) => string[],
  watch: Watch,
): AsyncIterable<string[][]> {
  const { input } = plan;
  const classifier = new RowClassifier(plan);
  const batch: string[][] = [];
  const take = (row: Row): void => {
    if (classifier.classify(row).verdict.kind === 'counted') batch.push(cellsOf(row));
  };
  const steps =
    input.kind === 'sheet'
      ? walkSheet(plan, input, source, take, watch)
      : new TextWalk(plan, input, { take }).walk(source, { start: 0, end: source.size }, watch);
  for await (const _ of steps) yield batch.splice(0);
  yield batch;
}

/** A signed number is no formula, and stays a number. */
function safeCell(cell: string): string {
  const escaped = asText(cell);
  return escaped !== cell && /^ *[-+]/.test(cell) && readNumber(cell) ? cell : escaped;
}
