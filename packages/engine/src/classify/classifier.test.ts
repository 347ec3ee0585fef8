import { describe, expect, it } from 'vitest';
import { LIMITS, read, totalsOf, warningCodes } from '../testing/outcome.ts';

const HEADER = 'Department,Date,Sales\nToys,2023-08-01,1\n';

it.each([
  ['Toys,soon,2', 'rowsCounted', ['INVALID_DATES']],
  ['Toys,,2', 'rowsCounted', []],
  ['Toys,2023-08-01,2,,', 'rowsCounted', []],
  ['Total Care,,2', 'rowsCounted', []],
  ['Total,2023-08-01,2', 'rowsCounted', []],
  [' , ,', 'rowsIgnored', []],
  ['DEPARTMENT,date,sales', 'rowsIgnored', []],
  ['** Grand Total **,,1', 'rowsIgnored', ['SUMMARY_ROWS']],
  [',Summe:,1', 'rowsIgnored', ['SUMMARY_ROWS']],
  ['Toys Total,,2', 'rowsIgnored', ['SUMMARY_ROWS']],
  [',2023-08-01,2', 'rowsSkipped', ['ROWS_SKIPPED']],
  ['Toys,2023-08-01,2,x', 'rowsSkipped', ['ROWS_SKIPPED']],
  [`${'x'.repeat(1001)},2023-08-01,2`, 'rowsSkipped', ['ROWS_SKIPPED']],
  ['Sales,Date,Department', 'rowsSkipped', ['ROWS_SKIPPED', 'COLUMNS_MOVED']],
])('puts %.30j in %s', async (row, count, warnings) => {
  const result = await read(`${HEADER}${row}\n`);
  expect(result.counts[count]).toBe(count === 'rowsCounted' ? 2 : 1);
  expect(warningCodes(result)).toEqual(warnings);
});

it.each([
  ['Department,Sales,Note\nToys,1,a\nToys,2\n', 'SHORT_ROWS'],
  ['Department,Sales,Note\nToys,1,\nToys,2,\nToys,1,500,\nToys,3,\n', 'SPLIT_NUMBERS'],
  ['Department,Sales\nToys,$1\nToys,€2\n', 'MIXED_CURRENCIES'],
  ['Department,Sales\nToys,1\nToys Total,3\n', 'POSSIBLE_SUBTOTALS'],
  ['Department,Sales\nToys,"1,234"\n', 'DECIMAL_ASSUMED'],
])('warns of %j', async (file, code) => {
  expect(warningCodes(await read(file))).toEqual([code]);
});

it('lists skipped rows by the line on which they begin', async () => {
  const { rejects } = await read('Title\r\n\r\nDepartment,Note,Sales\r\nToys,"a\r\nb",1\r\nToys,"c\rd",x\r\n,,2');
  expect(rejects).toEqual([
    { line: 6, reason: 'not a number', column: 'Sales', text: 'Toys,"c\rd",x' },
    { line: 8, reason: 'no name', column: 'Department', text: ',,2' },
  ]);
});

it('lists the first 100,000 skipped rows, and counts them all', async () => {
  const { rejects, counts } = await read(HEADER + 'Toys,,x\n'.repeat(100_005));
  expect([rejects.length, counts.rowsSkipped]).toEqual([100_000, 100_005]);
});

it('fails on too many skipped rows, no valid row, or too many groups', async () => {
  await expect(read(`${HEADER}a,,x\n`, { maxSkipped: 1 })).resolves.toBeDefined();
  await expect(read(`${HEADER}a,,x\n`, { maxSkipped: 0 })).rejects.toMatchObject({ code: 'TOO_MANY_SKIPPED' });
  await expect(read('Department,Sales\nToys,x\n')).rejects.toThrow(/line 2 \("Sales": not a number\): "Toys,x"/);
  await expect(read(`${HEADER}a,,1\n`, {}, { ...LIMITS, maxGroups: 1 })).rejects.toThrow('more than 1 group ');
});

describe('conflicting evidence', () => {
  it.each([
    ['1.5', '2,5', '3,5'],
    ['3,5', '2,5', '1.5'],
  ])('is settled by the majority: %s %s %s', async (...amounts) => {
    const result = await read(`Department;Sales\n${amounts.map((amount) => `Toys;${amount}\n`).join('')}`);
    expect([totalsOf(result), warningCodes(result)]).toEqual([{ Toys: '6' }, ['ROWS_SKIPPED', 'DECIMAL_MIXED']]);
  });

  it('is no evidence when it ties', async () => {
    await expect(read('Department;Sales\nToys;1.5\nToys;2,5\n')).rejects.toMatchObject({ code: 'NUMBER_AMBIGUOUS' });
    const dates = 'Department,Date,Sales\nToys,13/01/2023,1\nToys,01/13/2023,1\n';
    await expect(read(dates, { period: 'month' })).rejects.toMatchObject({ code: 'DATE_AMBIGUOUS' });
  });

  it('turns the dates round from the last row', async () => {
    const result = await read(`Department,Date,Sales\n${'Toys,01/12/2023,1\n'.repeat(10_000)}Toys,13/01/2023,1\n`);
    expect([[...result.rows()][0].date, result.warnings]).toEqual(['2023-12-01', []]);
  });

  it('keeps UTF-8 with a bad byte, and skips the row whose name has it', async () => {
    const result = await read(
      Buffer.concat([Buffer.from('Department,Sales\nCafé,1\nCafé,2\n'), Buffer.from('Caf\xe9,4\n', 'latin1')]),
    );
    expect([totalsOf(result), warningCodes(result)]).toEqual([{ Café: '3' }, ['ROWS_SKIPPED', 'CHARSET_MIXED']]);
  });
});

describe('filters and periods', () => {
  const FILE =
    'Department,Date,Region,Sales\nToys,2023-01-31,north,1\nToys,2023-02-01,NORTH ,2\nToys,2023-03-01,North,4\n' +
    'Toys,,North,8\nToys,2023-02-01,South,x\n';

  it('compares values as names, and includes both days', async () => {
    const result = await read(FILE, { filters: { region: 'North' }, from: '2023-01-31', to: '2023-02-01' });
    expect(result.counts).toMatchObject({ totalExact: '3', rowsFiltered: 3, rowsSkipped: 0 });
    expect(warningCodes(result)).toEqual(['UNDATED_ROWS_FILTERED']);
  });

  it('keeps undated rows in the trend, last', async () => {
    const result = await read(FILE, { period: 'quarter' });
    expect([...result.trend()].map((row) => [row.period, row.totalExact, row.rows])).toEqual([
      ['2023-Q1', '7', 3],
      [null, '8', 1],
    ]);
    expect([...result.rows()]).toEqual([
      { department: 'Toys', total: 15, totalExact: '15', rows: 4, date: '2023-03-01' },
    ]);
  });
});
