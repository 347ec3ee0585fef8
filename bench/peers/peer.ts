import { writeFileSync } from 'node:fs';
import type { Shape } from '../../tests/support/sales.ts';

/** A peer is run as `peer SHAPE FILE QUESTION OUT`. */
export const [SHAPE, FILE, QUESTION, OUT] = process.argv.slice(2) as [Shape, string, 'total' | 'pivot', string];

export interface Answer {
  ms: number;
  groups: number;
  /** Of "Number of Sales", over all groups. */
  total: number;
}

type Found = Omit<Answer, 'ms'>;

/** Only `work` is timed, not the peer's start. */
export async function runPeer(work: () => Promise<Found>): Promise<void> {
  const start = performance.now();
  const found = await work();
  writeFileSync(OUT, JSON.stringify({ ms: performance.now() - start, ...found }));
}

/** The question in SQL. The outer query uses every measure, so that none is optimised away, and returns one row. */
export function questionSql(table: string, amount: string): string {
  const measures = [`sum(${amount})`, 'max("Date")'];
  if (QUESTION === 'pivot')
    measures.push('sum("Tax")', 'sum("Quantity" * "Unit Price")', `avg(${amount})`, `max(${amount})`);
  const keys = QUESTION === 'pivot' ? '"Department Name", "Region"' : '"Department Name"';
  return `SELECT count(*), ${measures.map((_, index) => `${index ? 'max' : 'sum'}(m${index})`)}
    FROM (SELECT ${measures.map((measure, index) => `${measure} AS m${index}`)} FROM ${table} GROUP BY ${keys})`;
}

/** Group, sum and latest date over a parser's records, as a program that used the parser would write them. */
export async function totalRecords(records: AsyncIterable<Record<string, string>>): Promise<Found> {
  const groups = new Map<string, { total: number; latest: string }>();
  for await (const { 'Department Name': name = '', Date: date = '', 'Number of Sales': sales } of records) {
    const group = groups.get(name) ?? { total: 0, latest: '' };
    if (group.latest === '') groups.set(name, group);
    group.total += Number(sales);
    if (date > group.latest) group.latest = date;
  }
  return { groups: groups.size, total: [...groups.values()].reduce((sum, { total }) => sum + total, 0) };
}
