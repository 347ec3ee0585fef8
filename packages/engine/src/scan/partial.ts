import { formatDecimal, parseDecimal } from '@tallyline/contracts/decimal';
import { Figures, type Slot } from '../groups/figures.ts';
import { GroupTable } from '../groups/group-table.ts';
import { Keys } from '../groups/keys.ts';

const ALIGNMENT = Float64Array.BYTES_PER_ELEMENT;

/** The result of one shard, fit to be stored or sent to another thread. */
export interface PartialResult<Summary> {
  summary: Summary;
  /**
   * A `Head` as a line of JSON, then the groups' arrays as they lie in memory: figures, bounds of keys, keys.
   * It may be cut into any pieces, so that a million groups are not copied just to be joined.
   */
  body: Uint8Array[];
}

/** What a shard's scan gives. Any other member, such as its rejects, must be plain JSON. */
interface Unpacked {
  summary: unknown;
  groups: GroupTable;
}

interface Head {
  groups: number;
  /** For each slot. See `Figures`. */
  overflow: [group: number, decimal: string][][];
  others: object;
}

export function pack<Scanned extends Unpacked>({
  summary,
  groups,
  ...others
}: Scanned): PartialResult<Scanned['summary']> {
  const { count, keys, figures } = groups;
  const overflow = figures.overflow.map((decimals) =>
    Array.from(decimals, ([group, decimal]): [number, string] => [group, formatDecimal(decimal)]),
  );
  const head: Head = { groups: count, overflow, others };
  const arrays = [figures.values.subarray(0, figures.width * count), keys.bounds.subarray(0, count + 1)].map(bytesOf);
  return { summary, body: [paddedLine(JSON.stringify(head)), ...arrays, keys.text.subarray(0, keys.bytes)] };
}

/** A line that leaves the arrays after it where they can be read with no copy. JSON allows the spaces. */
function paddedLine(json: string): Buffer {
  return Buffer.from(`${json}${' '.repeat(ALIGNMENT - 1 - (Buffer.byteLength(json) % ALIGNMENT))}\n`);
}

/** The groups may share the body's memory. */
export function unpack<Scanned extends Unpacked>(
  slots: readonly Slot[],
  { summary, body }: PartialResult<Scanned['summary']>,
): Scanned {
  const bytes = body.length === 1 ? bytesOf(body[0] as Uint8Array) : Buffer.concat(body);
  const start = bytes.indexOf('\n') + 1;
  const { groups, overflow, others }: Head = JSON.parse(bytes.toString('utf8', 0, start));
  const arrays = aligned(bytes.subarray(start));
  const { width } = new Figures(slots);
  const boundsAt = width * groups * Float64Array.BYTES_PER_ELEMENT;
  const textAt = boundsAt + (groups + 1) * Uint32Array.BYTES_PER_ELEMENT;
  const textBytes = arrays.length - textAt;
  if (textBytes < 0 || textBytes !== arrays.readUInt32LE(textAt - 4)) {
    throw new Error('A partial result is cut short');
  }
  const values = new Float64Array(arrays.buffer, arrays.byteOffset, width * groups);
  const bounds = new Uint32Array(arrays.buffer, arrays.byteOffset + boundsAt, groups + 1);
  const keys = new Keys(arrays.subarray(textAt), bounds, groups);
  const decimals = overflow.map((slot) => new Map(slot.map(([group, text]) => [group, parseDecimal(text)])));
  const figures = new Figures(slots, values, decimals);
  return { ...others, summary, groups: new GroupTable(keys, figures) } as Scanned;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

const aligned = (bytes: Buffer): Buffer =>
  bytes.byteOffset % ALIGNMENT === 0 ? bytes : bytesOf(new Uint8Array(bytes));
