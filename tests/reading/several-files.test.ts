import { gzipSync } from 'node:zlib';
import { analyseFiles, rejectsCsv, resultCsv, rowsCsv, trendCsv } from '@tallyline/engine';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filesOf, inShards, LIMITS, outcomeOf, textOf, totalsOf } from '../../packages/engine/src/testing/outcome.ts';
import { tableWorkbook, workbookOf, zipOf } from '../../packages/formats/src/testing/workbook.ts';

const total = (files, options = {}, limits = LIMITS) => analyseFiles(filesOf(files, options, limits));
const failure = (files, options = {}, limits = LIMITS) => outcomeOf(() => total(files, options, limits));
const csv = (...rows) => `Department,Sales\n${rows.map((row) => `${row}\n`).join('')}`;
const warned = ({ warnings }) => warnings.map(({ code, file }) => (file ? `${code} ${file}` : code));

describe('a table cut into files of different dialects', () => {
  const HEADER = ['Department', 'Date', 'Sales'];
  const row = fc.record({
    name: fc.constantFrom('Toys', 'Café', 'Home, Garden', 'Bücher; Hefte', 'The "Best"'),
    date: fc.constantFrom('2023-08-01', '2023-08-31', '2023-09-15', '2024-01-02'),
    cents: fc.integer({ min: -50_000, max: 9_000_000 }),
  });
  const piece = fc.record({
    rows: fc.array(row, { minLength: 1, maxLength: 12 }),
    order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    mark: fc.constantFrom('.', ','),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    saved: fc.constantFrom('utf8', 'latin1', 'utf16le', 'gzip', 'xlsx', 'zip'),
  });

  function save({ rows, order, delimiter, mark, lineEnd, saved }) {
    const amount = (cents) => (saved === 'xlsx' ? cents / 100 : (cents / 100).toFixed(2).replace('.', mark));
    const table = [HEADER, ...rows.map(({ name, date, cents }) => [name, date, amount(cents)])];
    const ordered = table.map((cells) => order.map((column) => cells[column]));
    if (saved === 'xlsx') return tableWorkbook(ordered);
    const quote = (cell) => (cell.includes(delimiter) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
    const text = ordered.map((cells) => cells.map(quote).join(delimiter) + lineEnd).join('');
    if (saved === 'gzip') return gzipSync(text);
    if (saved === 'zip') return zipOf({ 'sales.csv': text });
    return Buffer.from(saved === 'utf16le' ? `\ufeff${text}` : text, saved);
  }

  test('gives the totals of the whole, however the work is sharded', async () => {
    const pieces = fc.array(piece, { minLength: 2, maxLength: 6 });
    const shardBytes = fc.constantFrom(40, 300, 600_000);
    const property = fc.asyncProperty(pieces, shardBytes, fc.boolean(), async (all, size, zipped) => {
      const saved = Object.fromEntries(all.map((one, index) => [`${index}.csv`, save(one)]));
      const files = zipped ? { 'all.zip': zipOf(saved) } : saved;
      const options = { normalize: 'none', period: 'month' };
      const cents = {};
      for (const { name, date, cents: amount } of all.flatMap(({ rows }) => rows)) {
        const group = `${name} ${date.slice(0, 7)}`;
        cents[group] = (cents[group] ?? 0) + amount;
      }
      const result = await total(files, options);
      const found = [...result.trend()].map((one) => [`${one.department} ${one.period}`, one.totalExact]);
      expect(found.sort()).toEqual(
        Object.entries(cents)
          .map(([group, sum]) => [group, String(sum / 100)])
          .sort(),
      );
      expect(result.files.map(({ metrics }) => metrics.rowsCounted)).toEqual(all.map(({ rows }) => rows.length));
      expect(await outcomeOf(() => inShards(filesOf(files, options), size))).toEqual(
        await outcomeOf(async () => result),
      );
    });
    await fc.assert(property, { seed: Number(process.env.SEED ?? 20260101), numRuns: Number(process.env.RUNS ?? 30) });
  }, 600_000);
});

describe('what is said of a file names it', () => {
  const files = { 'a.csv': csv('Toys,1', 'Toys,x'), '=b.csv': 'Sales;Department\ny;Books\n2,5;Books\n' };

  test('its report, warnings and rejects', async () => {
    const result = await total(files);
    expect(result.counts).toMatchObject({ totalExact: '3.5', rowsCounted: 2, rowsSkipped: 2 });
    expect(result.files).toMatchObject([
      { name: 'a.csv', detected: { delimiter: ',' }, metrics: { totalExact: '1', bytes: 31 } },
      { name: '=b.csv', detected: { delimiter: ';', decimal: ',' }, metrics: { totalExact: '2.5' } },
    ]);
    expect(warned(result)).toEqual(['ROWS_SKIPPED a.csv', 'ROWS_SKIPPED =b.csv']);
    expect(await textOf(rejectsCsv(result))).toBe(
      `file,line,reason,column,text\na.csv,3,not a number,Sales,"Toys,x"\n'=b.csv,2,not a number,Sales,y;Books\n`,
    );
  });

  test('its rows, under the columns of all files', async () => {
    const set = filesOf({ ...files, 'c.csv': 'Note,department,Sales\nlate,Toys,3\n' });
    expect(await textOf(rowsCsv(set, await analyseFiles(set)))).toBe(
      `#file,Department,Sales,Note\na.csv,Toys,1,\n'=b.csv,Books,"2,5",\nc.csv,Toys,3,late\n`,
    );
  });

  test.each([
    ['UNSUPPORTED_FORMAT', '%PDF-1.7', {}],
    ['CORRUPT_FILE', gzipSync(csv('Toys,1')).subarray(0, -3), {}],
    ['COLUMN_NOT_FOUND', 'Department,Net\nToys,1\n', { sum: 'Sales' }],
    ['NO_VALID_ROWS', csv('Toys,x'), {}],
  ])('its failure with %s, which fails the job', async (code, bad, options) => {
    expect(await failure({ ...files, bad }, options)).toMatchObject({
      code,
      message: expect.stringMatching(/^"bad": /),
    });
  });

  test('maxSkipped counts the rows of all', async () => {
    expect(await failure(files, { maxSkipped: 1 })).toMatchObject({
      code: 'TOO_MANY_SKIPPED',
      message: expect.stringMatching(/^2 rows .* line 3 of "a.csv"/),
    });
  });

  test('only ten warnings of a kind are given one by one', async () => {
    const many = Array.from({ length: 13 }, (_, day) => [`${day}.csv`, csv(`Toys,${day + 100}`, 'Toys,x')]);
    const { warnings } = await total(Object.fromEntries(many));
    expect(warnings).toHaveLength(11);
    expect(warnings[10]).toEqual({
      code: 'ROWS_SKIPPED',
      message: 'The same holds for 3 more files: "10.csv", "11.csv", "12.csv".',
    });
  });

  test('the first 100,000 rejects are kept, in the order of the files', async () => {
    const bad = (day) => csv(`Toys,${day}`) + 'Toys,x\n'.repeat(70_000);
    const { rejects } = await inShards(filesOf({ a: bad(1), b: bad(2), c: bad(4), d: bad(8) }), 600_000);
    expect([rejects.length, rejects[69_999].file, rejects.at(-1)]).toMatchObject([
      1e5,
      'a',
      { file: 'b', line: 30_002 },
    ]);
  });
});

test.each([
  [['DUPLICATE_FILE c'], { a: csv('Toys,1'), b: csv('Golf,1'), c: csv('Toys,1') }],
  [['DUPLICATE_FILE b.zip/in.csv'], { a: csv('Toys,1'), 'b.zip': zipOf({ 'in.csv': csv('Toys,1') }) }],
  [['COLUMNS_DIFFER a'], { a: 'Department,Amount\nToys,1\n', b: csv('Toys,2'), c: 'SALES,department\n4,Toys\n' }],
  [['MIXED_CURRENCIES'], { a: csv('Toys,$1'), b: csv('Toys,€2') }],
  [['POSSIBLE_SUBTOTALS year'], { a: csv('Toys,1'), b: csv('Toys,2'), year: csv('Toys,3') }],
  [[], { a: csv('Toys,1'), closed: csv(), 'closed again': csv() }],
])('files together may give %j', async (warnings, files) => {
  expect(warned(await total(files))).toEqual(warnings);
});

describe('a file that leaves a style open', () => {
  const day = (date, amount) => `Department;Date;Sales\n${`Toys;${date};${amount}\n`.repeat(4)}`;
  const open = day('05/03/2024', '1.000');

  test.each([1 << 30, 300_000, 60])('follows those with its header, in shards of %i bytes', async (shardBytes) => {
    const result = await inShards(filesOf({ open, shown: day('05/13/2024', '0,5') }, { period: 'month' }), shardBytes);
    expect(await textOf(trendCsv(result))).toMatch(/\nToys,2024-05,4002\n$/);
    expect([result.warnings, result.files.map(({ name }) => name)]).toEqual([[], ['open', 'shown']]);
  });

  test.each([
    ['disagree', { b: day('2024-05-13', '0,5'), c: day('2024-05-13', '0.5') }],
    ['have another header', { b: 'Department;Sales\nToys;0,5\n' }],
  ])('is on its own if the others %s', async (_, others) => {
    expect(await failure({ open, ...others })).toMatchObject({
      code: 'NUMBER_AMBIGUOUS',
      message: expect.stringMatching(/^"open": /),
    });
  });
});

describe('a file that follows many with its header', () => {
  const HEADER = 'Department,Date,Currency,Sales\n';
  const rows = (first) => [1, 2, 3].map((at) => `Shop ${at},2024-05-1${at},USD,${first + 7 * at * at}\n`).join('');
  const series = Object.fromEntries(Array.from({ length: 10 }, (_, day) => [`day ${day}`, HEADER + rows(100 + day)]));
  const isLent = ({ plan }) => plan.layout.unsampled !== null;

  test.each([
    ['nothing unusual', rows(1), true],
    ['a decimal comma and other dates', 'Toys,13/05/2024,USD,"1,5"\n', true],
    ['no rows', '', false],
    ['a total with an unknown label', `${rows(1)}Alles,,,101\n`, false],
    ['a total with a date', `${rows(1)}Total shops,2024-05-31,USD,101\n`, false],
    ['a total with no label', `${rows(1)},,,101\n`, false],
    ['a second table', `${rows(1)}\nRegion,Orders,Returns\nNorth,4,1\nSouth,5,2\n`, false],
    ['another charset', 'Caf\xe9,2024-05-11,USD,1\n', false],
    ['another currency', `${rows(1)}Toys,2024-05-11,EUR,5\n`, false],
    ['single quotes', "'Toys, big',2024-05-11,USD,1\n'Toys, small',2024-05-11,USD,2\n", false],
  ])('is read as it is alone, with %s', async (_, body, lent) => {
    const last = Buffer.from(HEADER + body, 'latin1');
    const [among, alone] = [await total({ ...series, last }), await total({ last })];
    expect(among.files.at(-1)).toEqual(alone.files[0]);
    expect(among.entries.at(-1).warnings).toEqual(alone.warnings);
    expect(among.entries.map(isLent).slice(7)).toEqual([false, true, true, lent]);
  });
});

describe('#file', () => {
  const files = {
    'b.csv': 'Shop,Date,Sales\nit,2023-08-01,1\nTotal,,1\n',
    'A.csv': 'Shop,Date,Sales\nIT,2023-09-01,2\n',
  };

  test.each([
    [{ keys: ['#file'] }, '#file,sum(Sales)\nA.csv,2\nb.csv,1\n'],
    [{ keys: ['Shop', '#file'], normalize: 'fold' }, 'Shop,#file,sum(Sales)\nit,A.csv,2\nit,b.csv,1\n'],
    [{ keys: ['#file', '#sheet'], measures: ['count()'] }, '#file,#sheet,count()\nA.csv,,1\nb.csv,,1\n'],
    [{ groupBy: 'Shop', filters: { '#file': 'a.csv' } }, 'Shop,Total Number of Sales\nIt,2\n'],
    [{ groupBy: 'Shop', exclude: { '#file': 'b.csv', Shop: 'it' } }, 'Shop,Total Number of Sales\nIt,2\n'],
  ])('in %j', async (options, expected) => {
    expect(await textOf(resultCsv(await total(files, options)))).toBe(expected);
  });

  test('with a period, and for a file alone', async () => {
    const result = await total({ 'b.csv': files['b.csv'] }, { groupBy: '#file', period: 'year' });
    expect(await textOf(trendCsv(result))).toBe('#file,Period,Total Number of Sales\nb.csv,2023,1\n');
    expect([result.detected.groupBy, totalsOf(result)]).toEqual(['#file', { 'b.csv': '1' }]);
  });

  test('is the column of that name where groupBy finds one', async () => {
    expect(totalsOf(await total({ a: '#file,size\nlog,3\n' }, { groupBy: '#file' }))).toEqual({ Log: '3' });
  });
});

describe('a zip', () => {
  test('gives its data files of any format in natural order, and names what else it holds', async () => {
    const book = tableWorkbook([
      ['Department', 'Sales'],
      ['Toys', 4],
    ]);
    const members = { 'm10.csv.gz': gzipSync(csv('Toys,1')), 'm9.csv': csv('Toys,2'), 'q/m.xlsx': book };
    const result = await total({ 'year.zip': zipOf({ ...members, 'logo.png': 'x', 'README.md': 'x', 'q/': '' }) });
    expect(result.files.map(({ name }) => name)).toEqual(['m9.csv', 'm10.csv.gz', 'q/m.xlsx']);
    expect([totalsOf(result), result.warnings]).toEqual([
      { Toys: '7' },
      [{ code: 'FILES_IGNORED', message: 'Left out as holding no table: "logo.png".' }],
    ]);
  });

  test.each([10, 300_000])('fails by name if a member of %i rows does not match its checksum', async (rows) => {
    const bytes = Buffer.from(zipOf({ 'a.csv': csv('Toys,2'), 'b.csv': csv() + 'Toys,1\n'.repeat(rows) }, 0));
    bytes.write('7', bytes.lastIndexOf('Toys,1') + 5);
    expect(await failure({ z: bytes })).toMatchObject({
      code: 'CORRUPT_FILE',
      message: expect.stringMatching(/^"b.csv"/),
    });
  });

  test('has one limit on what its members unpack to', async () => {
    const text = csv() + 'Toys,1\n'.repeat(1000);
    const limits = { ...LIMITS, maxUnpackedBytes: 10_000 };
    for (const member of [text, gzipSync(text)]) {
      expect(await failure({ z: zipOf({ a: member, b: member }) }, {}, limits)).toMatchObject({
        code: 'LIMIT_EXCEEDED',
      });
    }
  });
});

describe('sheet=*', () => {
  const cell = (value) =>
    typeof value === 'number' ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  const sheet = (...rows) => rows.map((cells) => `<row>${cells.map(cell).join('')}</row>`).join('');
  const month = (sales) => sheet(['Department', 'Sales'], ['Toys', sales]);
  const sheets = { Notes: sheet(['Sales by month']), Jan: month(1), 'Jan ': month(2), Old: month(4), Blank: '' };

  test('reads every sheet that is shown and holds a table', async () => {
    const result = await total({ 'y.xlsx': workbookOf({ sheets, hidden: ['Old'] }) }, { sheet: '*', keys: ['#sheet'] });
    expect(totalsOf(result)).toEqual({ Jan: '1', 'Jan ': '2' });
    expect(result.files).toMatchObject([
      { name: 'y.xlsx [Jan]', detected: { sheet: 'Jan' } },
      { name: 'y.xlsx [Jan ]' },
    ]);
    expect(result.warnings).toEqual([
      { code: 'FILES_IGNORED', message: 'Left out as holding no table: "y.xlsx [Blank]", "y.xlsx [Notes]".' },
    ]);
  });

  test('fails on a table that lacks the columns, until it is left out', async () => {
    const files = { y: workbookOf({ sheets: { Jan: month(1), Prices: sheet(['Item', 'Price'], ['Ball', 3]) } }) };
    const options = { sheet: '*', sum: 'Sales' };
    const { message } = await failure(files, options);
    expect(message).toMatch(/^"y \[Prices\]": There is no column "Sales"/);
    const exclude = JSON.parse(/set exclude to (.*)\.$/.exec(message)[1]);
    expect(totalsOf(await total(files, { ...options, exclude }))).toEqual({ Toys: '1' });
  });
});
