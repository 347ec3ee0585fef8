// Holds filtered totals, trends and row reports, made by the service in one piece and in shards, equal to DuckDB's.
// Usage: npm run bench:reports -- [ROWS]
import { createReadStream, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { type Job, type JobOptions, Tallyline } from '@tallyline/client';
import { scratchFolder, startServe } from '../tests/support/index.ts';
import { makeSales } from '../tests/support/sales.ts';

interface Check {
  name: string;
  kind: Job['kind'];
  part?: 'trend';
  options: JobOptions;
  /** The same rows, with the same columns in the same order. */
  sql: string;
}

const SHARDS = 7;
const TOTAL = 'sum("Number of Sales"::DECIMAL(18, 2))';
const SELECTIONS: [name: string, options: JobOptions, where: string][] = [
  ['all rows', {}, 'true'],
  ['dates', { from: '2023-03-15', to: '2024-02-29' }, `"Date"::DATE BETWEEN '2023-03-15' AND '2024-02-29'`],
  ['values', { filters: { Region: ['Region 1', 'Region 5'] } }, `Region IN ('Region 1', 'Region 5')`],
  [
    'quoted values and dates',
    { from: '2023-12-25', filters: { Note: 'left at door\nring twice', Discount: ['0.0', '0.3'] } },
    `"Date"::DATE >= '2023-12-25' AND Note = e'left at door\\nring twice' AND Discount IN ('0.0', '0.3')`,
  ],
];
const PERIODS = {
  day: `strftime("Date"::DATE, '%Y-%m-%d')`,
  week: `strftime("Date"::DATE, '%G-W%V')`,
  month: `strftime("Date"::DATE, '%Y-%m')`,
  quarter: `year("Date"::DATE) || '-Q' || quarter("Date"::DATE)`,
  year: `year("Date"::DATE)::VARCHAR`,
};

const CHECKS = SELECTIONS.flatMap(([selection, options, where]): Check[] => {
  const from = `FROM sales WHERE ${where}`;
  const totals = (column: string): Check => ({
    name: `totals by ${column}, ${selection}`,
    kind: 'totals',
    options: { ...options, groupBy: column },
    sql: `SELECT "${column}", ${TOTAL} ${from} GROUP BY 1`,
  });
  const trends = Object.entries(PERIODS).map(
    ([period, label]): Check => ({
      name: `trend by ${period}, ${selection}`,
      kind: 'totals',
      part: 'trend',
      options: { ...options, period: period as keyof typeof PERIODS },
      sql: `SELECT "Department Name", ${label}, ${TOTAL} ${from} GROUP BY 1, 2`,
    }),
  );
  const rows: Check = {
    name: `rows, ${selection}`,
    kind: 'rows',
    options,
    sql: `SELECT row_number() OVER (ORDER BY rowid), * ${from}`,
  };
  return [totals('Department Name'), totals('Customer'), ...trends, rows];
});

const duck = await (await DuckDBInstance.create(':memory:')).connect();
const load = (table: string, file: string): Promise<unknown> =>
  duck.run(`CREATE OR REPLACE TABLE ${table} AS FROM read_csv($file, header = true, all_varchar = true)`, { file });

/** Totals are compared as decimals. Rows are compared as text, and numbered, so that their order counts too. */
async function compare({ kind, part, sql }: Check, file: string): Promise<{ rows: number; differing: number }> {
  await load('report', file);
  const totals = `SELECT #1, ${part ? '#2, #3' : '#2'}::DECIMAL(38, 10) FROM report`;
  const ours = kind === 'rows' ? 'SELECT row_number() OVER (ORDER BY rowid), * FROM report' : totals;
  const counts = await duck.runAndReadAll(`
    WITH ours AS (${ours}), theirs AS (${sql})
    SELECT (SELECT count(*) FROM theirs),
           (SELECT count(*) FROM ((FROM ours EXCEPT ALL FROM theirs) UNION ALL (FROM theirs EXCEPT ALL FROM ours)))`);
  const [rows = 0, differing = 0] = counts.getRows().flat().map(Number);
  return { rows, differing };
}

const folder = scratchFolder();
const [salesFile, reportFile] = [join(folder, 'wide.csv'), join(folder, 'report.csv')];
await makeSales('wide', Number(process.argv[2] ?? 500_000), salesFile);
await load('sales', salesFile);
const { size } = statSync(salesFile);

let failures = 0;
for (const sharded of [false, true]) {
  const serve = await startServe({ SHARD_BYTES: String(sharded ? Math.ceil(size / SHARDS) : size * 2) });
  const client = new Tallyline({ url: serve.url });
  const source = await client.upload(() => createReadStream(salesFile));
  for (const check of CHECKS) {
    const job = await client.wait(await client.report(source, check.kind, { options: check.options }));
    await writeFile(reportFile, (await client.download(job.id, { part: check.part })).body ?? '');
    const { rows, differing } = await compare(check, reportFile);
    const shards = job.metrics?.shards ?? 0;
    const passed = rows > 0 && differing === 0 && shards > 1 === sharded;
    if (!passed) failures++;
    console.log(`${passed ? 'equal ' : 'FAILED'}  ${check.name}: ${rows} rows, ${differing} differ, ${shards} shards`);
  }
  await serve.stop();
}
console.log(`${2 * CHECKS.length - failures} of ${2 * CHECKS.length} reports on ${size} bytes equal DuckDB's`);
process.exitCode = failures === 0 ? 0 : 1;
