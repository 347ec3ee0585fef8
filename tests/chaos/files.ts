import { gzipSync } from 'node:zlib';
import type { Dice } from './dice.ts';

export const SHARD_BYTES = 1 << 20;

const DEPARTMENTS = ['Books', 'Café', 'Garden', 'Home', 'Music', 'Pet Care', 'Toys'];
const HEADER = 'Department Name,Note,Number of Sales\n';
/** A shard that begins inside this note sees rows that are not there, and must be scanned again. */
const DECOY = `"${'Toys,decoy,1000.00\n'.repeat(20)}"`;

export interface SalesFile {
  bytes: Buffer;
  /** For a form of several files, in place of `bytes`. */
  parts?: Buffer[];
  options?: object;
  rows?: { department: string; sales: string }[];
  /** The lines of the result CSV, or the code that the job must fail with. */
  expected: { lines: string[]; rowsCounted: number } | { errorCode: string };
}

const money = (cents: number) => `${Math.floor(cents / 100)}.${String(cents % 100).padStart(2, '0')}`;

const centsOf = (text: string) => Number(text.replace('.', ''));

function linesOf(rows: { department: string; cents: number }[]): string[] {
  const totals = new Map<string, number>();
  for (const { department, cents } of rows) totals.set(department, (totals.get(department) ?? 0) + cents);
  return [...totals].map(([department, cents]) => `${department},${money(cents).replace(/\.?0*$/, '')}`).sort();
}

function sales(dice: Dice, size: number, note = 'none'): SalesFile {
  const made = [];
  let text = HEADER;
  while (text.length < size) {
    const [department, cents] = [dice.pick(DEPARTMENTS), dice.below(100_000)];
    made.push({ department, cents });
    text += `${department},${note},${money(cents)}\n`;
  }
  const rows = made.map(({ department, cents }) => ({ department, sales: money(cents) }));
  return { bytes: Buffer.from(text), rows, expected: { lines: linesOf(made), rowsCounted: rows.length } };
}

function packed(dice: Dice, size = 200_000, note?: string): SalesFile {
  const { bytes, expected } = sales(dice, size, note);
  return { bytes: gzipSync(bytes), expected };
}

/** Two keys and an expression, over all rows but one department's. */
function question(dice: Dice, size: number): SalesFile {
  const { bytes, rows } = sales(dice, size);
  const counted = rows.filter(({ department }) => department !== 'Toys');
  const doubled = counted.map(({ department, sales }) => ({
    department: `${department} / None`,
    cents: 2 * centsOf(sales),
  }));
  const options = {
    keys: ['Department Name', 'Note'],
    measures: ['sum("Number of Sales" * 2)'],
    exclude: { 'Department Name': 'Toys' },
  };
  return { bytes, options, expected: { lines: linesOf(doubled), rowsCounted: counted.length } };
}

function several(dice: Dice): SalesFile {
  const files = [500, 6000, 2000].map((size) => sales(dice, size));
  const rows = files
    .flatMap((file) => file.rows)
    .map(({ department, sales }) => ({ department, cents: centsOf(sales) }));
  const parts = files.map(({ bytes }) => bytes);
  return { bytes: Buffer.concat(parts), parts, expected: { lines: linesOf(rows), rowsCounted: rows.length } };
}

function records(dice: Dice): SalesFile {
  const { rows, expected } = sales(dice, 200 + dice.below(5000));
  return { bytes: Buffer.from(rows.map((row) => `${JSON.stringify(row)}\n`).join('')), expected };
}

export const FILES = {
  small: (dice) => sales(dice, 200 + dice.below(20_000)),
  question: (dice) => question(dice, 500 + dice.below(10_000)),
  shardedQuestion: (dice) => question(dice, 2 * SHARD_BYTES),
  several,
  records,
  packed,
  /** Stored as a small file, and too large for that lane once it is unpacked. */
  swelling: (dice) => packed(dice, 3 * SHARD_BYTES, 'n'.repeat(300)),
  sharded: (dice) => sales(dice, 1.5 * SHARD_BYTES + dice.below(2 * SHARD_BYTES), DECOY),
  /** Over two S3 parts, and in the lane for large jobs. */
  large: (dice) => sales(dice, 11 * SHARD_BYTES, 'n'.repeat(300)),
  corrupt: (dice) => ({ bytes: packed(dice).bytes.subarray(0, -2000), expected: { errorCode: 'CORRUPT_FILE' } }),
  picture: () => ({
    bytes: Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), Buffer.alloc(100)]),
    expected: { errorCode: 'UNSUPPORTED_FORMAT' },
  }),
} satisfies Record<string, (dice: Dice) => SalesFile>;
