import type { RejectedRow } from '@tallyline/contracts';
import type { Source } from '@tallyline/csv';
import { FIGURES, Figures } from '../groups/figures.ts';
import { GroupTable } from '../groups/group-table.ts';
import { Keys } from '../groups/keys.ts';
import type { Plan } from '../plan/plan.ts';
import type { Watch } from '../request.ts';
import type { Range } from './ranges.ts';
import { type Scanned, scanRange } from './scan.ts';
import type { Summary } from './summary.ts';

/** The result of one range, fit to be stored or sent to another thread. */
export interface Partial {
  summary: Summary;
  /**
   * A `Head` as a line of JSON, then the groups' arrays as they lie in memory: figures, bounds of keys, keys.
   * It may be cut into any pieces, so that a million groups are not copied just to be joined.
   */
  body: Uint8Array[];
}

interface Head {
  groups: number;
  excess: [index: number, amount: string][];
  rejects: RejectedRow[];
}

/** Totals the rows that begin in the range. */
export async function scan(plan: Plan, source: Source, range: Range, watch: Watch = {}): Promise<Partial> {
  const { summary, groups, rejects } = await scanRange(plan, source, range, watch);
  const { count, keys, figures } = groups;
  const excess = Array.from(figures.excess, ([index, amount]): [number, string] => [index, String(amount)]);
  const head: Head = { groups: count, excess, rejects };
  const arrays = [figures.values.subarray(0, FIGURES * count), keys.bounds.subarray(0, count + 1)].map(bytesOf);
  return { summary, body: [Buffer.from(`${JSON.stringify(head)}\n`), ...arrays, keys.text.subarray(0, keys.bytes)] };
}

export function readBody(body: Uint8Array[]): Omit<Scanned, 'summary'> {
  const bytes = body.length === 1 ? bytesOf(body[0] as Uint8Array) : Buffer.concat(body);
  let at = bytes.indexOf('\n') + 1;
  const { groups, excess, rejects }: Head = JSON.parse(bytes.toString('utf8', 0, at));
  const fill = <T extends ArrayBufferView>(array: T): T => {
    at += bytes.copy(bytesOf(array), 0, at);
    return array;
  };
  const values = fill(new Float64Array(FIGURES * groups));
  const bounds = fill(new Uint32Array(groups + 1));
  const keys = new Keys(Buffer.from(bytes.subarray(at)), bounds, groups);
  if (keys.bytes !== keys.text.length || keys.bytes < groups) throw new Error('A partial result is cut short');
  const figures = new Figures(values, new Map(excess.map(([index, amount]) => [index, BigInt(amount)])));
  return { groups: new GroupTable(keys, figures), rejects };
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);
