import { deepStrictEqual } from 'node:assert';
import {
  appendFileSync,
  createReadStream,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { formatDecimal, parseDecimal } from '@tallyline/contracts/decimal';
import { makeSales, type Shape } from '../tests/support/sales.ts';
import { SCALE } from './measure.ts';

export const FOLDER = process.env.BENCH_DATA ?? join(import.meta.dirname, '.data');
export const REPEATED = join(FOLDER, 'repeated.csv');

export interface SalesFile {
  shape: Shape;
  path: string;
  bytes: number;
  label: string;
  totals: Record<string, string>;
}

/** Reads a file through, so that it is in the page cache. */
export const warm = (path: string): Promise<void> =>
  finished(createReadStream(path, { highWaterMark: 4 << 20 }).resume());

/** Made once and kept, beside its exact totals. */
export async function salesFile(shape: Shape, fullRows: number, scale = SCALE): Promise<SalesFile> {
  const rows = Math.ceil(fullRows * scale);
  const path = join(FOLDER, `${shape}-${rows}.csv`);
  const totalsPath = `${path}.totals.json`;
  mkdirSync(FOLDER, { recursive: true });
  if (!existsSync(totalsPath)) writeFileSync(totalsPath, JSON.stringify(await makeSales(shape, rows, path)));
  await warm(path);
  const label = `\`${shape}\`, ${rows >= 1e6 ? `${rows / 1e6}M` : rows} rows`;
  return { shape, path, bytes: statSync(path).size, label, totals: JSON.parse(readFileSync(totalsPath, 'utf8')) };
}

/** A file's rows, written several times over, which is far quicker than making new ones. Each call replaces the last. */
export function repeated(file: SalesFile, times: number): SalesFile {
  const bytes = readFileSync(file.path);
  const rows = bytes.subarray(bytes.indexOf('\n') + 1);
  writeFileSync(REPEATED, bytes);
  for (let copy = 1; copy < times; copy++) appendFileSync(REPEATED, rows);
  const scaled = (total: string): string => formatDecimal(parseDecimal(total) * BigInt(times));
  const totals = Object.fromEntries(Object.entries(file.totals).map(([name, total]) => [name, scaled(total)]));
  return { ...file, path: REPEATED, bytes: statSync(REPEATED).size, totals };
}

/** Our result must be exact. */
export function checkResult(csv: string, { totals, label }: SalesFile): void {
  const rows = csv.trimEnd().split('\n').slice(1);
  const wrong = rows.find((row) => totals[row.slice(0, row.indexOf(','))] !== row.slice(row.indexOf(',') + 1));
  deepStrictEqual({ label, wrong, rows: rows.length }, { label, wrong: undefined, rows: Object.keys(totals).length });
}
