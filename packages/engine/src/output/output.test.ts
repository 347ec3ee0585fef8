import { expect, it } from 'vitest';
import { rejectsCsv, resultCsv, rowsCsv, trendCsv } from '../index.ts';
import { filesOf, read, textOf } from '../testing/outcome.ts';

const FILE = 'Shop,Date,Net\n=cmd(),2023-08-01,-5\n"Toys, ""Big""",2023-09-01,2.50\n@a,2023-08-01,+1+1\n';

it('escapes formulas in every CSV, and leaves numbers and JSON alone', async () => {
  const result = await read(FILE, { period: 'month', normalize: 'none' });
  expect(await textOf(resultCsv(result))).toBe(
    `Department Name,Total Number of Sales\n'=cmd(),-5\n"Toys, ""Big""",2.5\n`,
  );
  expect(await textOf(trendCsv(result))).toContain(
    `Department Name,Period,Total Number of Sales\n'=cmd(),2023-08,-5\n`,
  );
  expect(await textOf(rejectsCsv(result))).toBe(`line,reason,column,text\n4,not a number,Net,"'@a,2023-08-01,+1+1"\n`);
  expect(await textOf(rowsCsv(filesOf({ FILE }, result.options), result))).toBe(
    `Shop,Date,Net\n'=cmd(),2023-08-01,-5\n"Toys, ""Big""",2023-09-01,2.50\n`,
  );
  expect([...result.rows(result.order(0, { descending: false, nulls: 'zero' }))].map((row) => row.department)).toEqual([
    '=cmd()',
    'Toys, "Big"',
  ]);
});

it('heads chosen columns with their own names, after a byte-order mark if asked', async () => {
  const result = await read('=Shop,Net\n', { groupBy: '#1', sum: 'net', bom: true });
  expect(await textOf(resultCsv(result))).toBe(`\ufeff'=Shop,Total Net\n`);
});

it('writes every row of a long result once', async () => {
  const names = Array.from({ length: 5000 }, (_, index) => `N${String(index).padStart(4, '0')},1\n`);
  const result = await read(`Department,Sales\n${names.toReversed().join('')}`);
  expect(await textOf(resultCsv(result))).toBe(`Department Name,Total Number of Sales\n${names.join('')}`);
});
