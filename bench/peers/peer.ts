import { writeFileSync } from 'node:fs';
import type { Shape } from '../../tests/support/sales.ts';

export type Totals = Iterable<[department: string, total: number]>;

/**
 * Runs a peer as `peer SHAPE FILE OUT`. Only `work` is timed: not the peer's start, nor what it takes to turn its
 * result into JavaScript values.
 */
export async function runPeer<T>(
  work: (shape: Shape, file: string) => Promise<T>,
  totalsOf: (result: T) => Totals,
): Promise<void> {
  const [shape, file, out] = process.argv.slice(2) as [Shape, string, string];
  const start = performance.now();
  const result = await work(shape, file);
  const ms = performance.now() - start;
  writeFileSync(out, JSON.stringify({ ms, totals: [...totalsOf(result)] }));
}

/** Group, sum and latest date over a parser's records, as a program that used the parser would write them. */
export async function totalRecords(records: AsyncIterable<Record<string, string>>): Promise<Totals> {
  const groups = new Map<string, { total: number; latest: string }>();
  for await (const { 'Department Name': name = '', Date: date = '', 'Number of Sales': sales } of records) {
    const group = groups.get(name) ?? { total: 0, latest: '' };
    if (group.latest === '') groups.set(name, group);
    group.total += Number(sales);
    if (date > group.latest) group.latest = date;
  }
  return [...groups].map(([name, { total }]) => [name, total]);
}
