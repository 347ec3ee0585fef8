import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { read } from './read.ts';

const fixture = (name: string) => readFileSync(join(import.meta.dirname, 'fixtures', name));
const cases = JSON.parse(fixture('cases.json').toString());

test.each(cases.filter((each) => !each.error))(
  '$file',
  async ({ file, options, totals, dates, counted, skipped, warned }) => {
    const result = await read(fixture(file), options);
    expect(Object.entries(result.totals).sort()).toEqual(Object.entries(totals).sort());
    if (dates) expect(result.dates).toMatchObject(dates);
    if (counted !== undefined) expect(result.counts.rowsCounted).toBe(counted);
    if (skipped !== undefined) expect(result.counts.rowsSkipped).toBe(skipped);
    if (warned) expect(result.warnings).not.toEqual([]);
  },
);

test.each(cases.filter((each) => each.error))('$file is $error', async ({ file, options, error }) => {
  await expect(read(fixture(file), options)).rejects.toMatchObject({ code: error });
});
