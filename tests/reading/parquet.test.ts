import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { sourceOf } from '@tallyline/csv';
import { analyse } from '@tallyline/engine';
import { describe, expect, test } from 'vitest';
import { makeSchedule } from '../../packages/engine/src/index.ts';
import { filesOf, inShards, LIMITS, outcomeOf, read as resultOf } from '../../packages/engine/src/testing/outcome.ts';
import { scratchFolder } from '../support/index.ts';
import { outcome, read } from './read.ts';

const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const path = join(scratchFolder(), 'table.parquet');

async function parquetOf(query: string, settings = '') {
  await duckdb.run(`COPY (${query}) TO '${path}' (FORMAT parquet ${settings})`);
  return readFileSync(path);
}

describe.each(['v1', 'v2'])('in version %s', (version) => {
  test.each([
    ['-12.05::DECIMAL(9,2)', '-12.05'],
    ['1234567890123456.78::DECIMAL(18,2)', '1234567890123456.78'],
    ['-1234567890123456789012345.6789::DECIMAL(38,4)', '-1234567890123456789012345.6789'],
    ['-0.005::DECIMAL(30,3)', '-0.005'],
    ['4000000000::UINTEGER', '4000000000'],
    ['18446744073709551615::UBIGINT', '18446744073709551615'],
    ['-9007199254740993::BIGINT', '-9007199254740993'],
    ['0.1::FLOAT', '0.1'],
    ['0.1::DOUBLE + 0.2::DOUBLE', '0.30000000000000004'],
    ['-19.9::DOUBLE', '-19.9'],
    ['true', 'true'],
    ["DATE '1969-12-31'", '1969-12-31'],
    ["TIMESTAMP_NS '2023-12-31 23:59:59.999999999'", '2023-12-31 23:59:59'],
    ["TIMESTAMP_MS '2024-01-01 00:00:00'", '2024-01-01 00:00:00'],
    ["TIMESTAMP '1969-12-31 23:59:59.5'", '1969-12-31 23:59:59'],
    ["TIME '09:05:00'", '09:05:00'],
    ["'0198a3b4-0000-7000-8000-00000000abcd'::UUID", '0198a3b4-0000-7000-8000-00000000abcd'],
    [`'24", red' || chr(10) || 'é'`, '24", red\né'],
  ])('%s reads as %j', async (value, text) => {
    const query = `SELECT CASE WHEN range = 1 THEN NULL ELSE ${value} END AS Kind, 1 AS Sales FROM range(3)`;
    const options = { groupBy: 'Kind', normalize: 'none', blankNames: 'keep' } as const;
    expect((await read(await parquetOf(query, `, PARQUET_VERSION ${version}`), options)).totals).toEqual({
      [text]: '2',
      '': '1',
    });
  });
});

test.each(['v1', 'v2'])(
  'numbers, days and texts of every size are written as DuckDB writes them, in %s',
  async (version) => {
    // Dictionaries of 1 to 3,000 entries take indexes of each width. The last column has too many values for one.
    const query = `SELECT (CASE range % 7 WHEN 0 THEN NULL ELSE (hash(range % 3000) >> (1 + range % 3000 % 63))::BIGINT END * (1 - range % 2 * 2))::BIGINT AS Whole,
    (10::HUGEINT ** (range % 17) - range % 2)::DECIMAL(18,0) * 0.001 AS Tens,
    repeat('a,"', range % 13 // 6) || repeat('b', 1 + range % 40) AS Words,
    DATE '0001-01-01' + (range * 97)::INTEGER AS Day, ${'0 AS Unread, '.repeat(30)} 1 AS Sales FROM range(30000)`;
    const file = await parquetOf(query, `, PARQUET_VERSION ${version}`);
    for (const column of ['Whole', 'Tens', 'Words', 'Day']) {
      const counts = await duckdb.runAndReadAll(
        `SELECT coalesce(${column}::TEXT, ''), count(*)::TEXT FROM (${query}) GROUP BY 1`,
      );
      const options = {
        groupBy: column,
        sum: 'Sales',
        normalize: 'none',
        blankNames: 'keep',
        summaryRows: 'count',
      } as const;
      expect((await read(file, options)).totals).toEqual(Object.fromEntries(counts.getRows()));
    }
  },
);

test('a stored number has a point whatever the options say, and a text follows its column', async () => {
  const file = await parquetOf("SELECT 'Toys' AS Department, 1.234 AS Net, '1.234,5' AS Gross FROM range(100)");
  const result = await read(file, { measures: ['sum(Net)', 'sum(Gross)'] });
  expect(result).toMatchObject({ counts: { values: ['123.4', '123450'] }, warnings: [] });
  expect((await read(file, { sum: 'Net', decimal: ',' })).totals).toEqual({ Toys: '123.4' });
});

test('fields of a struct are columns, and lists are not', async () => {
  const file = await parquetOf("SELECT [1, 2] AS tags, {city: 'Oslo', size: 3} AS shop, 5 AS sales");
  const result = await read(file, { groupBy: 'shop.city', sum: 'sales' });
  expect(result).toMatchObject({ totals: { Oslo: '5' }, detected: { columns: ['shop.city', 'shop.size', 'sales'] } });
});

describe('a file of many row groups', async () => {
  const file = await parquetOf(
    `SELECT md5(range::TEXT) || md5((-range)::TEXT) AS Id, (range / 8)::DECIMAL(12,3) AS Sales,
       CASE WHEN range % 5000 < 2 THEN ['Toys', 'toys', 'Books'][1 + range % 3] END AS Department FROM range(20480)`,
    ', ROW_GROUP_SIZE 2048',
  );

  test.each([{}, { blankNames: 'fill', normalize: 'fold' }] as const)(
    'is sharded, to the same result: %j',
    async (more) => {
      const options = { groupBy: 'Department', ...more };
      const files = filesOf({ '': file }, options);
      expect((await makeSchedule(files, { shardBytes: 100_000 })).shards.length).toBeGreaterThan(10);
      const whole = await outcomeOf(() => resultOf(file, options));
      expect(whole.counts.rowsCounted + whole.counts.rowsSkipped).toBe(20_480);
      expect(await outcomeOf(() => inShards(files, 100_000))).toEqual(whole);
    },
  );

  test('has only its needed columns read', async () => {
    const whole = sourceOf(file);
    let bytesRead = 0;
    const counting = (start: number, end: number) => {
      bytesRead += end - start;
      return whole.read(start, end);
    };
    await analyse({ size: file.length, read: counting }, { options: { groupBy: 'Department' }, limits: LIMITS });
    expect(bytesRead).toBeLessThan(file.length / 3);
  });
});

test('a codec that is not read is named', async () => {
  const file = await parquetOf("SELECT 'Toys' AS Department, 1 AS Sales", ', COMPRESSION lz4');
  expect(await outcome(file)).toEqual({ code: 'UNSUPPORTED_FORMAT', message: expect.stringContaining('LZ4') });
});

test('more rows than may be unpacked are refused from the footer', async () => {
  const file = await parquetOf("SELECT 'Toys' AS Department, 1 AS Sales FROM range(1000000)");
  await expect(resultOf(file, {}, { ...LIMITS, maxUnpackedBytes: 1 << 20 })).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
  });
});
