import type { RejectedRow } from '@tallyline/contracts';
import type { Source } from '@tallyline/csv';
import type { Plan } from '../plan/plan.ts';
import type { Watch } from '../request.ts';
import type { Range } from './ranges.ts';
import { type Scanned, scanRange } from './scan.ts';
import type { Summary } from './summary.ts';

/** The result of one range, fit to be stored or sent to another thread. */
export interface Partial {
  summary: Summary;
  /** Totals and rejected rows: lines of JSON, each a `Batch`, so that no string grows with the file. */
  body: Uint8Array;
}

export type Batch = { keys: string[]; totals: string[]; rows: number[]; latest: number[] } | { rejects: RejectedRow[] };

const BATCH_SIZE = 4096;

/** Totals the rows that begin in the range. */
export async function scan(plan: Plan, source: Source, range: Range, watch: Watch = {}): Promise<Partial> {
  const scanned = await scanRange(plan, source, range, watch);
  const lines = Array.from(batchesOf(scanned), (batch) => Buffer.from(`${JSON.stringify(batch)}\n`));
  return { summary: scanned.summary, body: Buffer.concat(lines) };
}

export function* batchesIn(body: Uint8Array): Iterable<Batch> {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf('\n', start);
    if (end < 0) throw new Error('A partial result is cut short');
    yield JSON.parse(bytes.toString('utf8', start, end));
    start = end + 1;
  }
}

function* batchesOf({ groups, rejects }: Scanned): Iterable<Batch> {
  for (let start = 0; start < groups.keys.length; start += BATCH_SIZE) {
    const part = <T>(column: T[]): T[] => column.slice(start, start + BATCH_SIZE);
    const { keys, totals, rows, latest } = groups;
    yield { keys: part(keys), totals: part(totals).map(String), rows: part(rows), latest: part(latest) };
  }
  for (let start = 0; start < rejects.length; start += BATCH_SIZE) {
    yield { rejects: rejects.slice(start, start + BATCH_SIZE) };
  }
}
