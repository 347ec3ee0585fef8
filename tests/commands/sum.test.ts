import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { launch, runTallyline, scratchFolder, TALLYLINE } from '../support/index.ts';
import { makeSales } from '../support/sales.ts';

const FILE = 'Shop,Day,Net\nToys,2023-08-01,1.5\nToys,2023-09-01,2\nBooks,2023-09-01,none\n';

function fileOf(content) {
  const path = join(scratchFolder(), 'sales.csv');
  writeFileSync(path, content);
  return path;
}

it('prints the result on stdout, warnings on stderr, and the skipped rows to a file', async () => {
  const rejects = join(scratchFolder(), 'rejects.csv');
  const run = await runTallyline(['sum', fileOf(FILE), '--group-by', 'shop', '--rejects', rejects]);
  expect(run).toEqual({
    code: 0,
    stdout: 'Shop,Total Number of Sales\nToys,3.5\n',
    stderr: expect.stringMatching(/^warning: Skipped 1 row\. [^\n]*\n$/),
  });
  expect(readFileSync(rejects, 'utf8')).toBe('line,reason,column,text\n4,not a number,Net,"Books,2023-09-01,none"\n');
});

it('reads stdin, twice if late evidence calls for it, and prints JSON', async () => {
  const stdin = gzipSync(`Department;Date;Sales\n${'Toys;2023-08-01;1.000\n'.repeat(10_000)}Toys;2023-09-01;0,5\n`);
  const { stdout } = await runTallyline(['sum', '-', '--json', '--period', 'year'], { stdin });
  expect(JSON.parse(stdout)).toMatchObject({
    metrics: { rowsCounted: 10_001, totalExact: '10000000.5' },
    detected: { decimal: ',' },
    warnings: [],
    data: [{ department: 'Toys', date: '2023-09-01' }],
    trend: [{ period: '2023', rows: 10_001 }],
  });
});

it('gives the same on three threads as on one', async () => {
  const path = join(scratchFolder(), 'wide.csv');
  const totals = await makeSales('wide', 1_100_000, path);
  const [one, three] = await Promise.all(
    ['1', '3'].map((count) => runTallyline(['sum', path, '--json', '--threads', count])),
  );
  expect(three).toEqual(one);
  expect(Object.fromEntries(JSON.parse(three.stdout).data.map((row) => [row.department, row.totalExact]))).toEqual(
    totals,
  );
});

it.each([
  ['a missing file', () => ['no-such.csv'], /^error: ENOENT.*no-such\.csv/],
  ['a folder', () => [scratchFolder()], /^error: EISDIR/],
  ['an empty file', () => [fileOf('')], /^error: The file is empty/],
  ['a bad option', () => [fileOf(FILE), '--from', 'May'], /^error: .*"from"/],
  ['a bad thread count', () => [fileOf(FILE), '--threads', '0'], /--threads.*whole number/],
  ['a missing column', () => [fileOf(FILE), '--sum', 'Gross'], /"Gross".*"Net".*COLUMN_NOT_FOUND/],
])('refuses %s, with no stack', async (_, args, message) => {
  const { code, stdout, stderr } = await runTallyline(['sum', ...args()]);
  expect([code, stdout, stderr.includes('    at ')]).toEqual([1, '', false]);
  expect(stderr).toMatch(message);
});

it('ends quietly when its reader has seen enough', async () => {
  const rows = Array.from({ length: 100_000 }, (_, row) => `Store ${row},1\n`);
  const run = launch(process.execPath, [TALLYLINE, 'sum', fileOf(`Department,Sales\n${rows.join('')}`)]);
  run.child.stdout.once('data', () => run.child.stdout.destroy());
  expect([await run.exited, run.stderr]).toEqual([0, '']);
});
