import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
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

it('never writes the skipped rows over its input, by any name', async () => {
  const path = fileOf(FILE);
  symlinkSync(path, `${path}.link`);
  for (const rejects of [path, `${path}.link`]) {
    const run = await runTallyline(['sum', path, '--rejects', rejects]);
    expect(run).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('would overwrite') });
  }
  expect(readFileSync(path, 'utf8')).toBe(FILE);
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

it('totals files and folders as one, each named by its path from the folder that holds them all', async () => {
  const root = scratchFolder();
  mkdirSync(join(root, 'shops/north'), { recursive: true });
  const files = {
    'web.csv': 'Sales;Department\n0,5;Toys\n',
    'shops/north/10.csv.gz': gzipSync('Department,Sales\nToys,2\nToys,none\n'),
    'shops/9.tsv': 'Department\tSales\nBooks\t4\n',
    'shops/logo.png': 'not a table',
    'shops/README.md': 'Sales by shop',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(root, name), content);
  const rejects = join(scratchFolder(), 'rejects.csv');
  const paths = [join(root, 'web.csv'), join(root, 'shops')];
  const run = await runTallyline(['sum', ...paths, '--group-by', '#file', '--rejects', rejects]);
  expect(run.stdout).toBe('#file,Total Number of Sales\nshops/9.tsv,4\nshops/north/10.csv.gz,2\nweb.csv,0.5\n');
  expect(run.stderr).toMatch(/^warning: Left out.*logo\.png"\.\nwarning: "shops\/north\/10\.csv\.gz": Skipped 1 row/);
  expect(readFileSync(rejects, 'utf8')).toContain('file,line,reason,column,text\nshops/north/10.csv.gz,3,not a number');
});

it('spreads a folder over threads, and names a file that another thread cannot read', async () => {
  const folder = scratchFolder();
  const write = (day, text) => writeFileSync(join(folder, `${day}.csv`), text);
  for (let day = 1; day <= 300; day++) write(day, `Department,Sales\nToys,${day}\n`);
  const sum = () => runTallyline(['sum', folder, '--json', '--threads', '2']);
  const { data, files } = JSON.parse((await sum()).stdout);
  expect([data[0].totalExact, files.length, files[9].name]).toEqual(['45150', 300, '10.csv']);
  write(50, '%PDF-1.7');
  expect(JSON.parse((await sum()).stdout)).toMatchObject({
    errorCode: 'UNSUPPORTED_FORMAT',
    error: expect.stringMatching(/^"50.csv": The file is a PDF/),
  });
});

it.each([
  ['a missing file', () => ['no-such.csv'], /^error: ENOENT.*no-such\.csv/],
  ['an empty folder', () => [scratchFolder()], /^error: The folder .* holds no data file/],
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
