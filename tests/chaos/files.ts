import { gzipSync } from 'node:zlib';
import type { Dice } from './dice.ts';

export const SHARD_BYTES = 1 << 20;

const DEPARTMENTS = ['Books', 'Café', 'Garden', 'Home', 'Music', 'Pet Care', 'Toys'];
const HEADER = 'Department Name,Note,Number of Sales\n';
/** A shard that begins inside this note sees rows that are not there, and must be scanned again. */
const DECOY = `"${'Toys,decoy,1000.00\n'.repeat(20)}"`;

export interface SalesFile {
  bytes: Buffer;
  rows?: { department: string; sales: string }[];
  /** The lines of the result CSV, or the code that the job must fail with. */
  expected: { lines: string[]; rowsCounted: number } | { errorCode: string };
}

const money = (cents: number) => `${Math.floor(cents / 100)}.${String(cents % 100).padStart(2, '0')}`;

function sales(dice: Dice, size: number, note = 'none'): SalesFile {
  const totals = new Map<string, number>();
  const rows = [];
  let text = HEADER;
  while (text.length < size) {
    const [department, cents] = [dice.pick(DEPARTMENTS), dice.below(100_000)];
    totals.set(department, (totals.get(department) ?? 0) + cents);
    rows.push({ department, sales: money(cents) });
    text += `${department},${note},${money(cents)}\n`;
  }
  const lines = [...totals].map(([department, cents]) => `${department},${money(cents).replace(/\.?0*$/, '')}`);
  return { bytes: Buffer.from(text), rows, expected: { lines: lines.sort(), rowsCounted: rows.length } };
}

function packed(dice: Dice): SalesFile {
  const { bytes, expected } = sales(dice, 200_000);
  return { bytes: gzipSync(bytes), expected };
}

export const FILES = {
  small: (dice) => sales(dice, 200 + dice.below(20_000)),
  packed,
  sharded: (dice) => sales(dice, 1.5 * SHARD_BYTES + dice.below(2 * SHARD_BYTES), DECOY),
  /** Over two S3 parts, and in the lane for large jobs. */
  large: (dice) => sales(dice, 11 * SHARD_BYTES, 'n'.repeat(300)),
  corrupt: (dice) => ({ bytes: packed(dice).bytes.subarray(0, -2000), expected: { errorCode: 'CORRUPT_FILE' } }),
  picture: () => ({
    bytes: Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), Buffer.alloc(100)]),
    expected: { errorCode: 'UNSUPPORTED_FORMAT' },
  }),
} satisfies Record<string, (dice: Dice) => SalesFile>;
