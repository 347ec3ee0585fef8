import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Collector } from './classify/collector.ts';
import { Ledger } from './files/ledger.ts';
import { planPart } from './files/plan-part.ts';
import { resultOf } from './files/result.ts';
import { scanWhole } from './files/scan-shard.ts';
import { messyFile, messyQuestion, noisyFile, RUNS } from './testing/messy-files.ts';
import { filesOf, outcomeOf, read, sourceFrom, totalsOf } from './testing/outcome.ts';
import { damagedReports } from './testing/random-reports.ts';

afterEach(() => vi.restoreAllMocks());

const outcome = (bytes, options, useKernel, chunkBytes?) =>
  outcomeOf(async () => {
    const files = filesOf({ 'sales.csv': bytes }, options);
    const [part] = (await files.list(0)).parts;
    const merged = await scanWhole(await planPart(files, part, {}), sourceFrom(bytes, chunkBytes), {}, useKernel);
    const ledger = new Ledger(files.request);
    ledger.addPart(part, merged.plan, merged);
    return resultOf(files, ledger.close(), {});
  });

const byFile = ({ bytes, options }) => ({ bytes, options: { ...options, groupBy: undefined, keys: ['#file'] } });

describe('the kernel gives what the reader gives', () => {
  it.each([
    ['messy tables', messyFile],
    ['messy tables under random queries', messyQuestion],
    ['messy tables with no key but their file', messyQuestion.map(byFile)],
    ['noise', noisyFile],
    ['long reports with damage', damagedReports, 0.02],
  ])(
    'on %s, at any chunk size',
    async (_, files, share = 1) => {
      await fc.assert(
        fc.asyncProperty(files, fc.integer({ min: 1, max: 3000 }), async ({ bytes, options }, chunkBytes) => {
          expect(await outcome(bytes, options, true, chunkBytes)).toEqual(await outcome(bytes, options, false));
        }),
        { ...RUNS, numRuns: Math.ceil(share * RUNS.numRuns), endOnFailure: share < 1 },
      );
    },
    600_000,
  );

  it('on dated rows that hold the names of the header, among more rejects than wait in one batch', async () => {
    const kinds = ['2024-01-02,Toys,5', '2024-01-02,Toys,', '2024-01-02,Department,Sales', '2024-01-02,Department,x'];
    kinds.push('2024-01-02,Sales,Department', ',Sales,Department', '2024-01-02,Total,', ',Total,', '2024-01-02,Café');
    const rows = Array.from({ length: 9000 }, (_, row) => `${kinds[row < 1500 ? 0 : row % kinds.length]}\n`);
    const file = `Date,Department,Sales\n${rows.join('')}`;
    const found = await outcome(file, {}, true);
    expect(found.rejects.length).toBeGreaterThan(4000);
    expect(found).toEqual(await outcome(file, {}, false));
  });

  it('on rows longer than its stretches', async () => {
    const rows = [10, 300, 9000, 70_000, 300_000, 5].map((length) => `Toys,"${'a\n'.repeat(length / 2)}",1\nToys,,x\n`);
    const file = `Department,Note,Sales\n${rows.join('')}`;
    const found = await outcome(file, {}, true);
    expect(found.counts.rowsCounted).toBe(6);
    expect(found).toEqual(await outcome(file, {}, false));
  });

  it.each([
    ['runs of empty cells', 20, (row) => [`Shop ${row % 7}`, row]],
    [
      'names about as long as a key, which differ only at the end',
      0,
      (row) => [`${'n'.repeat(row % 70)}${row % 3}`, 1],
    ],
    [
      'numbers whose shape keeps changing',
      0,
      (row) => ['Toys', `${['', '0', '00', '-', '-0'][row % 5]}${row % 1013}.5`],
    ],
  ])('on %s', async (_, empty, cellsOf) => {
    const gap = ','.repeat(empty + 1);
    const rows = Array.from({ length: 5000 }, (_, row) => `${cellsOf(row).join(gap)}\n`);
    const file = `Department${gap}Sales\n${rows.join('')}`;
    const found = await outcome(file, {}, true);
    expect(found.counts.rowsCounted).toBe(5000);
    expect(found).toEqual(await outcome(file, {}, false));
  });

  it('when its tables grow, and when they are drained midway', async () => {
    const rows = Array.from(
      { length: 150_000 },
      (_, row) => `${'x'.repeat(row % 40)}${row % 30_000},${row},${row}.5\n`,
    );
    const file = `Department,Id,Sales\n${rows.join('')}`;
    const options = { filters: { Id: rows.flatMap((_, row) => (row % 3 ? [] : `${row}`)) } };
    const found = await outcome(file, options, true);
    expect(found.counts.rowsCounted).toBe(50_000);
    expect(found).toEqual(await outcome(file, options, false));
  });
});

it('sums past 64 bits', async () => {
  const rows = 'Up,9999999999999999.999999999999999\nDown,-9999999999999999.25\nCents,0.99\n'.repeat(5000);
  expect(totalsOf(await read(`Department,Sales\n${rows}`))).toEqual({
    Up: '49999999999999999999.999999999995',
    Down: '-49999999999999996250',
    Cents: '4950',
  });
});

it('keeps scans apart that take turns on one thread', async () => {
  const files = [1, 2, 3, 4, 5, 6].map((amount) => `Department,Sales\n${`Toys,${amount}\n`.repeat(100_000)}`);
  const results = await Promise.all(files.map((file) => read(file)));
  expect(results.map((result) => result.counts.totalExact)).toEqual([1, 2, 3, 4, 5, 6].map((n) => `${n}00000`));
});

describe('the reader sees only a few of 2,000 rows with', () => {
  const DATED = 'Id,Department,Date,Region,Quantity,Sales\n';
  const dated = (cells) => (row) => {
    const all = {
      id: `A-${row}`,
      name: 'Toys',
      date: '2023-08-01',
      region: 'North',
      quantity: 2,
      sales: row,
      ...cells(row),
    };
    return `${Object.values(all).join()}\n`;
  };
  const two = (number) => String(number % 24).padStart(2, '0');
  const inTurn = (row, ...cells) => cells[row % cells.length];
  const inScript = (numberingSystem, number) => number.toLocaleString('en', { numberingSystem, useGrouping: false });
  const odd = (cells) => dated((row) => (row % 2 ? cells(row) : {}));

  it.each([
    ['quoted cells and line breaks', 'Department,Note,Sales\n', () => '"Toys","a ""b""\nc","1,234.50"\n', 2000],
    ['padded and literal quotes', 'Department,Note,Sales\n', () => ' "Toys" ,24" panel, "1" \n', 2000],
    ['escaped quotes', 'Department,Note,Sales\n', (row) => `"24\\", red","{\\"id\\":\\"${row}\\"}",1\n`, 2000],
    ['a backslash at the end', 'Department,Note,Sales\n', () => ' "Toys","C:\\","1"\n', 2000],
    ['text formulas', 'Id,Department,Sales\n', (row) => `="0${row}",="Home, Garden",="1,200.${row}"\n`, 2000],
    ['other negative marks', DATED, dated((row) => ({ sales: inTurn(row, `△${row}`, `<${row}>`, `(-)${row}`) })), 2000],
    ['currency abbreviations', DATED, dated((row) => ({ sales: inTurn(row, `Rs. ${row}/-`, `${row} ر.س`) })), 2000],
    ['Arabic digits', DATED, dated((row) => ({ sales: inScript('arab', row + 0.5), date: '٢٠٢٣/٠٨/٠١' })), 2000],
    ['Devanagari digits', DATED, dated((row) => ({ sales: inScript('deva', row) })), 2000],
    ['Buddhist years', DATED, dated((row) => ({ date: `14 มี.ค. 2567 ${two(row)}:30` })), 2000, { to: '2024-03-14' }],
    ['columns set out with spaces', 'Department   Sales\n', (row) => `Pet Care ${`${row}.50`.padStart(9)}\n`, 2000],
    ['CRLF, decimal commas and currency', 'Department;Date;Sales\r\n', () => 'Toys;13.08.2023;-1.234,50 €\r\n', 2000],
    ['a trailing delimiter', 'Department\tSales\n', (row) => `Toys\t1${inTurn(row, '\t', '', '', '\t\t')}\n`, 2000],
    ['no date, and an id first', 'Id,Department,Sales\n', (row) => `TO-${row},Toys,1\n`, 2000],
    ['a blank date', DATED, odd(() => ({ date: '' })), 2000],
    ['an unreadable date', DATED, odd((row) => ({ date: inTurn(row >> 1, 'n/a', `week ${row}`) })), 2000],
    ['a serial date', DATED, dated((row) => ({ date: `45139.${row}` })), 2000, { date: 'Date' }],
    ['a time', DATED, dated((row) => ({ date: `8/13/2023 ${row % 12}:${two(row)} PM` })), 2000],
    ['an early time', DATED, dated((row) => ({ date: `Tue Aug 1 ${two(row)}:${two(row >> 4)}:00 UTC 2023` })), 2000],
    ['a blank or n/a amount', DATED, odd((row) => ({ sales: inTurn(row >> 1, '', 'n/a', '#N/A') })), 1000],
    ['no name', DATED, odd(() => ({ name: '' })), 1000],
    ['no name, kept', DATED, odd(() => ({ name: '' })), 2000, { blankNames: 'keep' }],
    [
      'no name, filled',
      DATED,
      odd(() => ({ name: '' })),
      2000,
      { blankNames: 'fill', filters: { Department: 'toys' } },
    ],
    [
      'too few cells',
      'Department,Sales,Date\n',
      (row) => inTurn(row, 'Toys,1,2023-08-01\n', 'Toys,1\n', 'Toys\n', '\n'),
      1000,
    ],
    ['too many cells', 'Department,Sales\n', (row) => inTurn(row, 'Toys,1\n', 'Toys,1,000\n'), 1000],
    ['totals', DATED, odd(() => ({ id: 'Total', date: '' })), 1000],
    ['repeated headers', 'Department,Sales\n', (row) => inTurn(row, 'Toys,1\n', 'Department,Sales\n'), 1000],
    ['an exponent', DATED, dated((row) => ({ sales: `1.${row}E${inTurn(row, '+', '-')}${two(row)}` })), 2000],
    ["a float's 17 digits", DATED, dated((row) => ({ sales: row / 7 })), 2000, { measures: ['sum(Sales * Sales)'] }],
    [
      'a whole query',
      DATED,
      dated((row) => ({ region: inTurn(row, 'North', 'NORTH', 'South', 'East'), quantity: inTurn(row, 1, '', 2.5) })),
      1500,
      {
        keys: ['Department', 'Region'],
        measures: ['sum(Quantity * Sales)', 'mean(Sales - Quantity)', 'min(Sales + 1)', 'max(-Sales)', 'count()'],
        exclude: { Region: 'east' },
        negate: { Region: 'South' },
        normalize: 'fold',
        from: '2022-01-01',
        period: 'week',
      },
    ],
  ])('%s', async (_, header, rowOf, counted, options = {}) => {
    const file = header + Array.from({ length: 2000 }, (_, row) => rowOf(row)).join('');
    const byReader = await outcome(file, options, false);
    const taken = vi.spyOn(Collector.prototype, 'take');
    expect(await outcome(file, options, true)).toEqual(byReader);
    expect(byReader.counts.rowsCounted).toBe(counted);
    expect(taken.mock.calls.length).toBeLessThan(30);
  });
});
