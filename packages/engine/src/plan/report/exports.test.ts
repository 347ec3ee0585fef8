// Files in the manner of the programs that people export from. None is a copy of a real one.
import { describe, expect, it } from 'vitest';
import { preview } from '../../index.ts';
import { filesOf, inShards, read, totalsOf, warningCodes } from '../../testing/outcome.ts';

const BY_PRODUCT = `Harbour Kites,,,,
,Date,Customer,Qty,Amount
Design,,,,
   Plans,,,,
,03/14/2024,Melton,10,750.00
,03/17/2024,Whelan,3,225.00
   Total for Plans,,,13,$975.00
Total for Design,,,13,$975.00
Pumps,,,,
,03/19/2024,Melton,2,30.00
,03/21/2024,Bob,-1,-15.00
Total for Pumps,,,1,$15.00
TOTAL,,,14,$990.00

"Monday, Apr 01, 2024 - Accrual Basis",,,,
`;
const STATEMENT = `Account,Mar 2024
Turnover,
Sales,7455.20
Interest,97.05
Total Turnover,7552.25
Costs,
Stock,763.64
Total Costs,763.64
Gross Profit,6788.61
Overheads,
Ads,2083.33
Rent,984.38
Total Overheads,3067.71
Net Profit,3720.90
`;

it.each([
  ['nested sections', BY_PRODUCT, { Plans: '975', Pumps: '15' }, { groupBy: '#section' }],
  [
    'a header of one word',
    'Sales by customer\n\n,Total\nAmy,630\nFree,\n  Lane,205\nTotal Free,205\nTotal Fitness,12\nTOTAL,847\n',
    { Amy: '630', Lane: '205', 'Total Fitness': '12' },
    { sum: 'Total' },
  ],
  ['a statement', STATEMENT, { Sales: '7455.2', Interest: '97.05', Stock: '763.64', Ads: '2083.33', Rent: '984.38' }],
  [
    'a pivot table',
    'Row Labels,Sum of Sales\nEast,1520.5\nChairs,1000.25\nTables,520.25\nWest,499.1\nChairs,400\nLamps,99.1\nGrand Total,2019.6\n',
    { Chairs: '1400.25', Tables: '520.25', Lamps: '99.1' },
  ],
  [
    'years for headers',
    'Region,2022,2023\nAll,10432.1,9\nNorth,4210.3,4\nSouth,6221.8,5\n\nSource: Statistics Office\n',
    { North: '4210.3', South: '6221.8' },
    { sum: '#2' },
  ],
  [
    'a header for each section',
    'North\nDepartment,Sales\nToys,10.5\nBooks,20\nTotal,30.5\n\nSouth\nDepartment,Sales\nToys,7\nTotal,7\n',
    { North: '30.5', South: '7' },
    { groupBy: '#section' },
  ],
  [
    'a count for a label',
    'Department,Date,Sales\nToys,2024-03-14,10.5\nBooks,2024-03-15,20\nToys,2024-03-16,4\n3 rows,,34.5\n',
    { Toys: '14.5', Books: '20' },
  ],
  [
    'an average below the total',
    'Department,Sales\nToys,60\nBooks,15\nTotal,75\nAverage,37.5\n',
    { Toys: '60', Books: '15' },
  ],
])('leaves out only the totals of %s', async (_, file, totals, options = {}) => {
  const result = await read(file, options);
  expect([totalsOf(result), warningCodes(result)]).toEqual([totals, ['SUMMARY_ROWS']]);
});

it('counts a payment that settles the rows before it, and doubts an opening balance', async () => {
  const card =
    'Date,Category,Amount\n2024-03-13,Food,12.37\n2024-03-14,Car,55.10\n2024-03-20,Payment,67.47\n2024-03-22,Car,6\n';
  expect(await read(card)).toMatchObject({ counts: { rowsCounted: 4 }, warnings: [] });
  const { warnings } = await read(card.replace('Food', 'Opening balance'));
  expect(warnings).toMatchObject([{ code: 'POSSIBLE_SUBTOTALS', line: 2 }]);
});

describe("the file's own total", () => {
  const file = (total: string) =>
    `Department,Units,Price,Sales\nToys,2,5.25,10.50\nBooks,1,4.00,4.00\nTotal,3,4.83,${total}\n`;

  it('is compared to within its rounding', async () => {
    expect((await read(file('14.51'))).counts.statedTotal).toEqual({ totalExact: '14.51', line: 4, agrees: true });
    const { counts, warnings } = await read(file('15.50'));
    expect(counts.statedTotal).toEqual({ totalExact: '15.5', line: 4, agrees: false });
    expect(warnings[0]).toMatchObject({
      code: 'TOTAL_MISMATCH',
      line: 4,
      column: 'Sales',
      message: expect.stringMatching(/14\.5 .*15\.5/),
    });
  });

  it.each([
    { filters: { Department: 'Toys' } },
    { exclude: { Department: 'Toys' } },
    { negate: { Department: 'Toys' } },
    { sum: 'Price' },
    { measures: ['mean(Sales)', 'count()'] },
    { measures: ['sum(Sales * 2)'] },
    { measures: ['count()', 'sum(Units)'] },
  ])('raises no false alarm with %j', async (options) => {
    expect(warningCodes(await read(file('14.50'), options))).toEqual(['SUMMARY_ROWS']);
  });

  it('satisfies strict only if it agrees', async () => {
    expect((await read(file('14.50'), { strict: true })).counts.totalExact).toBe('14.5');
    await expect(read(file('99'), { strict: true })).rejects.toMatchObject({ code: 'DOUBTFUL', place: { line: 4 } });
  });

  it('is data under summaryRows=count', async () => {
    expect(await read(file('14.50'), { summaryRows: 'count' })).toMatchObject({
      counts: { totalExact: '29' },
      warnings: [],
    });
  });
});

describe('past the sample', () => {
  const sales = (name: string) =>
    Array.from({ length: 1200 }, (_, row) => `${name},2024-03-14,${(row % 50) + 0.5}\n`).join('');
  const long = (afterToys: string, afterBooks: string) =>
    `Department,Date,Sales\n${sales('Toys')}${afterToys}${sales('Books')}${afterBooks}`;

  it.each([
    ['a total in an unknown word', long('', 'Zork,,60000\n'), 'SUMMARY_ROWS'],
    ['a dated total', long('', 'Grand Total,2024-03-31,60000\n'), 'SUMMARY_ROWS'],
    ['subtotals with no label', long('Toys,,30000\n', 'Books,,30000\n'), 'SUMMARY_ROWS'],
    ['subtotals and their total', long('Summe Toys,,30000\n', 'Summe Books,,30000\nZork,,60000\n'), 'SUMMARY_ROWS'],
    ['another table', long('', '\nDepartment,,Sales\nToys,,30000\nBooks,,30000\n'), 'SEVERAL_TABLES'],
    ['a table of another measure', long('', '\nDepartment,Date,Visitors\nToys,2024-03-14,7\n'), 'SEVERAL_TABLES'],
  ])('finds %s', async (_, file, code) => {
    for (const result of [await read(file), await inShards(filesOf({ file }), 9000)]) {
      expect([totalsOf(result), warningCodes(result)]).toEqual([{ Toys: '30000', Books: '30000' }, [code]]);
    }
  });

  it('doubts a huge row that adds up to nothing, and checks a total', async () => {
    expect((await read(long('Zork,,29000\n', ''))).warnings).toMatchObject([
      { code: 'POSSIBLE_SUBTOTALS', line: 1202 },
    ]);
    expect((await read(long('', 'Total,,61000\n'))).counts.statedTotal).toEqual({
      totalExact: '61000',
      line: 2402,
      agrees: false,
    });
  });

  it('sees a second currency, and the first debit', async () => {
    const file = `Department,Amount,Currency,DR/CR\n${'Toys,5,usd,CR\n'.repeat(3000)}Toys,7,EUR,CR\nToys,1,USD,DR\n`;
    const { warnings } = await inShards(filesOf({ file }), 9000);
    expect(warnings).toMatchObject([{ code: 'MIXED_CURRENCIES', column: 'Currency' }, { code: 'SIGN_COLUMN' }]);
    const negate = JSON.parse(warnings[1].choices[0].candidates[0]);
    expect(await read(file, { negate, filters: { Currency: 'USD' } })).toMatchObject({
      counts: { totalExact: '14999' },
      warnings: [],
    });
    expect(warningCodes(await read(file, { keys: ['Currency', 'DR/CR'] }))).toEqual([]);
  });
});

describe('several tables', () => {
  const stacked = 'Department,Sales\nKites,30\nLamps,12\n\nShop,Visitors\nPier,400\nHill,900\n';
  const beside = 'Shop,Sales,,Item,Sales\nPier,30,,Kites,25\nTotal,30,,Lamps,10\n,,,Rugs,7\n';

  it.each([
    [stacked, {}, { Kites: '30', Lamps: '12' }, ['SEVERAL_TABLES']],
    [stacked, { sum: 'Visitors' }, { Pier: '400', Hill: '900' }, ['SEVERAL_TABLES']],
    ['Shop,Users\nPier,3\n\nDay,30 days,7 days\n1,5,2\n', { sum: 'Users' }, { Pier: '3' }, ['SEVERAL_TABLES']],
    [stacked, { table: '#2' }, { Pier: '400', Hill: '900' }, []],
    [
      'Department,Sales\nKites,30\n\nUnpaid after\nClient,30 days,60 days\n1001,400,7\n',
      {},
      { Kites: '30' },
      ['SEVERAL_TABLES'],
    ],
    [beside, { table: '#2' }, { Kites: '25', Lamps: '10', Rugs: '7' }, []],
    [beside, { table: '#1' }, { Pier: '30' }, ['SUMMARY_ROWS']],
  ])('reads one of %j with %j', async (file, options, totals, codes) => {
    const result = await read(file, options);
    expect([totalsOf(result), warningCodes(result)]).toEqual([totals, codes]);
  });

  it('offers those that there are', async () => {
    await expect(read(stacked, { table: '#3' })).rejects.toMatchObject({
      choices: [{ option: 'table', candidates: ['#1', '#2'] }],
    });
  });
});

it('suggests no id or time, and the amount before its tax, fee or price', async () => {
  const file = `Name,Created at,Time,Item,Quantity,Price,Taxes,Refunded Amount,Total,Id
#1001,2024-03-14,10:00,Kite,2,20.00,4.00,0.00,44.00,5512345678901
#1002,2024-03-15,11:30,Ball,3,5.00,1.50,16.50,16.50,5512345678902
`;
  const { suggestions } = await preview(filesOf({ file }));
  expect(suggestions).toEqual({
    keys: ['Item'],
    factors: ['Quantity', 'Price'],
    measures: ['Total', 'Price', 'Quantity', expect.anything(), expect.anything()],
  });
  expect(totalsOf(await read(file, { guess: true }))).toEqual({ Kite: '44', Ball: '16.5' });
});
