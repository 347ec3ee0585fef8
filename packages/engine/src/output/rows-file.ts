import type { Source } from '@tallyline/csv';
import { RowClassifier } from '../classify/classifier.ts';
import type { Plan } from '../plan/plan.ts';
import type { Row } from '../read/row.ts';
import { walkSheet } from '../read/sheet-rows.ts';
import { TextWalk } from '../read/text-walk.ts';
import type { Watch } from '../request.ts';
import { readNumber } from '../values/numbers.ts';
import { asText, writeCsv } from './csv-writer.ts';

/** The rows that a result counted, with their cells as written. `plan` must be that result's. */
export function rowsCsv(plan: Plan, source: Source, watch: Watch = {}): AsyncIterable<Uint8Array> {
  const header = plan.table.names.map((name, column) => name || `#${column + 1}`);
  return writeCsv(header, countedRows(plan, source, watch), plan.options.bom);
}

async function* countedRows(plan: Plan, source: Source, watch: Watch): AsyncIterable<string[][]> {
  const { input, table } = plan;
  const classifier = new RowClassifier(plan);
  const batch: string[][] = [];
  const take = (row: Row): void => {
    if (classifier.classify(row).verdict.kind !== 'counted') return;
    batch.push(table.names.map((_, column) => safeCell(row.cell(column))));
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
