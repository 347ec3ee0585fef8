// Files with blanks and bad cells, each against spotless `wide`, on one thread.
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Shape } from '../../tests/support/sales.ts';
import { REPEATED, repeated, salesFile } from '../files.ts';
import { isChosen, race, SCALE } from '../measure.ts';
import { checkedSum, type Run, startUp, sum } from '../programs.ts';
import { type Case, RealTable } from '../real-files.ts';
import { megabytes, speed, table, times } from '../report.ts';

const [ROWS, BYTES] = [2e6, 200e6 * SCALE];
const GAPS: [Shape, string][] = [
  ['few-dates', '60% of dates blank'],
  ['few-amounts', '60% of amounts blank'],
  ['few-names', '60% of names blank'],
  ['no-amounts', 'every amount `n/a`'],
];

/** Writes or finds a file `scale` times the usual size. `run` sums it and checks the result. */
type Prepare = (scale: number) => Promise<{ path: string; run(): Promise<Run> }>;

/** Prints the head of a table, and returns what measures one file and prints its row. */
function comparison(title: string): (label: string, prepare: Prepare) => Promise<void> {
  const row = table(title, 'file', 'size', 'speed', 'against `wide`', 'memory', 'at ten times the size');
  return async (label, prepare) => {
    const [wide, file] = [await salesFile('wide', ROWS), await prepare(1)];
    const bytes = statSync(file.path).size;
    const { start, spotless, messy } = await race({
      start: await startUp(),
      spotless: async () => (await checkedSum(wide)).time,
      messy: async () => (await file.run()).time,
    });
    const ratio = bytes / (messy - start) / (wide.bytes / (spotless - start));
    const peaks = [(await file.run()).peak, (await (await prepare(10)).run()).peak];
    row(label, megabytes(bytes), speed(bytes, messy - start), times(ratio), ...peaks.map(megabytes));
  };
}

export async function gaps(): Promise<void> {
  const measure = comparison('Blank and unreadable cells');
  for (const [shape, label] of GAPS.filter(([shape]) => isChosen(shape))) {
    await measure(`\`wide\`, ${label}`, async (scale) => {
      const once = await salesFile(shape, ROWS);
      const file = scale === 1 ? once : repeated(once, scale);
      const flags = ['--group-by', 'Department Name', '--sum', 'Number of Sales', '--date', 'Date'];
      const run = () =>
        shape === 'no-amounts' ? sum(file.path, { flags, failsWith: 'NO_VALID_ROWS' }) : checkedSum(file, { flags });
      return { path: file.path, run };
    });
  }
  rmSync(REPEATED, { force: true });
}

/** `BENCH_CASES` names a folder of real files, and its `cases.json` lists them as `{file, options, totals}`. */
export async function realFiles(): Promise<void> {
  const folder = process.env.BENCH_CASES;
  if (!folder) return console.error('\nreal-files: left out, as BENCH_CASES is not set.');
  const measure = comparison('Real files, their rows repeated');
  const cases: Case[] = JSON.parse(readFileSync(join(folder, 'cases.json'), 'utf8'));
  const path = REPEATED;
  const others: string[] = [];
  for (const each of cases.filter(({ file }) => isChosen(file))) {
    const real = await RealTable.open(folder, each);
    if (real) await measure(each.file, async (scale) => ({ path, run: real.repeat(path, BYTES * scale) }));
    else others.push(each.file);
  }
  rmSync(path, { force: true });
  if (others.length > 0)
    console.log(
      `\nLeft out, as reports, in another format or charset, or misread as they stand: ${others.join(', ')}.`,
    );
}
