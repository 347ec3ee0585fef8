import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { analyseBy } from '../analyse.ts';
import { plan } from '../index.ts';
import { Judge } from '../scan/judge.ts';
import { messyFile, noisyFile, RUNS } from '../testing/messy-files.ts';
import { LIMITS, outcomeOf, read, sourceFrom, totalsOf } from '../testing/outcome.ts';

afterEach(() => vi.restoreAllMocks());

const outcome = (bytes, options, useKernel, chunkBytes?) =>
  outcomeOf(async () => {
    const source = sourceFrom(bytes, chunkBytes);
    return analyseBy(await plan(source, { options, limits: LIMITS }), source, {}, useKernel);
  });

describe('the kernel gives what the reader gives', () => {
  it.each([
    ['messy tables', messyFile],
    ['noise', noisyFile],
  ])(
    'on %s, at any chunk size',
    async (_, files) => {
      await fc.assert(
        fc.asyncProperty(files, fc.integer({ min: 1, max: 3000 }), async ({ bytes, options }, chunkBytes) => {
          expect(await outcome(bytes, options, true, chunkBytes)).toEqual(await outcome(bytes, options, false));
        }),
        RUNS,
      );
    },
    600_000,
  );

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

describe('rows that never leave the kernel', () => {
  it.each([
    ['quoted cells and line breaks', 'Department,Note,Sales\n', '"Toys","a ""b""\nc","1,234.50"\n', {}],
    ['CRLF, decimal commas, grouping, currency', 'Department;Date;Sales\r\n', 'Toys;13.08.2023;-1.234,50 €\r\n', {}],
    ['month-first dates with times', 'Department|Date|Sales\n', 'Toys|8/13/2023 2:05 PM|($12.00)\n', {}],
    ['a trailing delimiter', 'Department\tSales\n', 'Toys\t1\t\n', {}],
    ['no date, and an id first', 'Id,Department,Sales\n', 'TO-1,Toys,1\n', {}],
    ['a single-byte charset', 'Department;Sales\n', 'Caf\xe9;1,5\n', { charset: 'windows-1252' }],
    [
      'filters and periods',
      'Department,Date,Region,Sales\n',
      'Toys,2023-08-01,North,1\nToys,2023-08-01,South,1\nToys,2021-08-01,North,1\n',
      { filters: { Region: 'north' }, from: '2022-01-01', period: 'week' },
    ],
  ])('%s', async (_, header, rows, options) => {
    const handedOver = vi.spyOn(Judge.prototype, 'take');
    const result = await read(Buffer.from(header + rows.repeat(500), options.charset ? 'latin1' : 'utf8'), options);
    expect(result.counts.rowsCounted).toBe(500);
    expect(handedOver).not.toHaveBeenCalled();
  });
});
