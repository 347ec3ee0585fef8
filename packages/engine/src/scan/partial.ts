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

const ALIGNMENT = Float64Array.BYTES_PER_ELEMENT;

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
  return { summary, body: [paddedLine(JSON.stringify(head)), ...arrays, keys.text.subarray(0, keys.bytes)] };
}

/** A line that leaves the arrays after it where they can be read with no copy. JSON allows the spaces. */
export function paddedLine(json: string): Buffer {
  return Buffer.from(`${json}${' '.repeat(ALIGNMENT - 1 - (Buffer.byteLength(json) % ALIGNMENT))}\n`);
}

/** The groups may share the body's memory. */
export function readBody(body: Uint8Array[]): Omit<Scanned, 'summary'> {
  const bytes = body.length === 1 ? bytesOf(body[0] as Uint8Array) : Buffer.concat(body);
  const start = bytes.indexOf('\n') + 1;
  const { groups, excess, rejects }: Head = JSON.parse(bytes.toString('utf8', 0, start));
  const arrays = aligned(bytes.subarray(start));
  const boundsAt = FIGURES * groups * Float64Array.BYTES_PER_ELEMENT;
  const textAt = boundsAt + (groups + 1) * Uint32Array.BYTES_PER_ELEMENT;
  const textBytes = arrays.length - textAt;
  if (textBytes < groups || textBytes !== arrays.readUInt32LE(textAt - 4)) {
    throw new Error('A partial result is cut short');
  }
  const values = new Float64Array(arrays.buffer, arrays.byteOffset, FIGURES * groups);
  const bounds = new Uint32Array(arrays.buffer, arrays.byteOffset + boundsAt, groups + 1);
  const keys = new Keys(arrays.subarray(textAt), bounds, groups);
  const figures = new Figures(values, new Map(excess.map(([index, amount]) => [index, BigInt(amount)])));
  return { groups: new GroupTable(keys, figures), rejects };
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

const aligned = (bytes: Buffer): Buffer =>
  bytes.byteOffset % ALIGNMENT === 0 ? bytes : bytesOf(new Uint8Array(bytes));
