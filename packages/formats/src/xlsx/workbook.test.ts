import { borrowing } from '@tallyline/csv/testing';
import { describe, expect, test } from 'vitest';
import { openWorkbook } from '../open.ts';
import type { SheetRow } from '../sheets/workbook.ts';
import { tableWorkbook, type WorkbookParts, workbookFiles, workbookOf, zipOf } from '../testing/workbook.ts';
import { PIECE_BYTES } from '../xml/pieces.ts';

const ROOMY = { maxUnpackedBytes: 1 << 30 };

async function rowsOf(bytes: Uint8Array, { chunkBytes = 1 << 16, sheet = 0, options = ROOMY } = {}) {
  const rows: SheetRow[] = [];
  for await (const batch of (await openWorkbook(borrowing(bytes, chunkBytes), options)).rows(sheet))
    rows.push(...batch);
  return rows;
}

async function cell(xml: string, parts: Partial<WorkbookParts> = {}) {
  const [row] = await rowsOf(workbookOf({ sheets: { One: `<row>${xml}</row>` }, ...parts }));
  return [row?.cells[0], row?.numeric[0]];
}

test.each([
  ['5', '5'],
  ['-0.25', '-0.25'],
  ['0.30000000000000004', '0.3'],
  ['1406.6999999999998', '1406.7'],
  ['1.50', '1.5'],
  ['1.5E-7', '0.00000015'],
  ['1E+21', '1000000000000000000000'],
  ['12345678901234567', '12345678901234600'],
  ['-0', '0'],
  ['999999999999999.9', '1000000000000000'],
])('the number %s reads as %s', async (stored, text) => {
  expect(await cell(`<c><v>${stored}</v></c>`)).toEqual([text, true]);
});

describe('formats', () => {
  const shown = (serial: number, format: string | number, date1904 = false) =>
    cell(`<c s="1"><v>${serial}</v></c>`, { formats: [format], date1904 });

  test.each([14, 22, 31, 'dd/mm/yyyy', '[$-409]mmm\\-yy;@', 'yyyy"年"m"月"', 'mmmm', 'yyyy-mm-dd hh:mm:ss.000'])(
    '%s is a date',
    async (format) => expect(await shown(45_139, format)).toEqual(['2023-08-01', false]),
  );

  test.each([
    0,
    4,
    44,
    'General',
    '0 "days"',
    '#,##0.00\\ [$USD];[Red]-#,##0.00',
    '0.00E+00',
    '#,##0 DKK',
    '0.0\\m',
    '@',
  ])('%s is a number', async (format) => expect(await shown(45_139, format)).toEqual(['45139', true]));

  test.each([
    [45_139.5625, 22, false, '2023-08-01T13:30:00'],
    [45_139.999_999_999_9, 22, false, '2023-08-02'],
    [43_677, 14, true, '2023-08-01'],
    [59, 14, false, '1900-02-28'],
    [61, 14, false, '1900-03-01'],
    [0.5625, 'h:mm AM/PM', false, '13:30:00'],
    [1.5, '[h]:mm', false, '36:00:00'],
    [20_230_801, 14, false, '20230801'],
  ])('%d as %s (1904: %s) is %s', async (serial, format, date1904, text) => {
    expect((await shown(serial, format, date1904))[0]).toBe(text);
  });
});

test.each([
  ['inline', '<c t="inlineStr"><is><t>007</t></is></c>', '007'],
  ['of runs, less its phonetic guide', '<c t="s"><v>1</v></c>', '東京 shop'],
  ['with escapes', '<c t="s"><v>2</v></c>', '<R&D>\r🧸_x0041_'],
  ['in CDATA', '<c t="inlineStr"><is><t>a<![CDATA[</row>&amp;]]><!-- <t> -->b</t></is></c>', 'a</row>&amp;b'],
  ["a formula's", '<c t="str"><f>IF(A2>1,"a")</f><v>Toys</v></c>', 'Toys'],
  ['an error', '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', '#DIV/0!'],
  ['a boolean', "<c t = 'b'><v>1</v></c>", 'TRUE'],
  ['an ISO date', '<c t="d"><v>2023-08-01T00:00:00</v></c>', '2023-08-01T00:00:00'],
])('text that is %s', async (_, xml, text) => {
  const strings = [
    '<t/>',
    '<r><rPr><b/></rPr><t>東京</t></r><r><t xml:space="preserve"> shop</t></r><rPh sb="0"><t>トウキョウ</t></rPh>',
    '<t>&lt;R&amp;D&gt;_x000D_&#x1F9F8;_x005F_x0041_</t>',
  ];
  expect(await cell(xml, { strings })).toEqual([text, false]);
});

test('keeps the places of rows and cells that are left out', async () => {
  const xml = '<row r="3"><c r="B3"><f>1+1</f><v>2</v></c><c><v>3</v></c><c r="D3" s="0"/><c><f>A1</f></c></row><row/>';
  expect(await rowsOf(workbookOf({ sheets: { One: xml } }))).toMatchObject([
    { line: 3, cells: ['', '2', '3'], numeric: [false, true, true] },
    { line: 4, cells: [], numeric: [] },
  ]);
});

test.each([
  [
    'with references',
    '<c r="A1" t="s"><v>0</v></c><c r="C1" s="1"><f>AA1+C9</f><v>45139</v></c><c r="AA1"><v>7</v></c>',
  ],
  ['without', `<c t="s"><v>0</v></c><c/><c s="1"><v>45139</v></c><c t="n" r="AA1"><v>7</v></c>`],
])('reads only the cells that are asked for, in a row %s', async (kind, xml) => {
  const bytes = workbookOf({ sheets: { One: `<row r="1">${xml}</row>` }, strings: ['<t>Toys</t>'], formats: [14] });
  const rows: SheetRow[] = [];
  for await (const batch of (await openWorkbook(borrowing(bytes, 99), ROOMY)).rows(0, [2])) rows.push(...batch);
  const [row] = rows;
  expect(row.cells.slice(0, 3)).toEqual([kind === 'without' ? 'Toys' : '', '', '2023-08-01']);
  for (const column of [26, 1, 0]) row.readCell(column);
  expect(row.cells).toEqual((await rowsOf(bytes))[0].cells);
});

test('takes any number of formatted empty rows, and any amount of markup after the rows', async () => {
  const blank = `<row s="1" customFormat="1"${' '.repeat(500)}/>`;
  const files = workbookFiles({ sheets: { One: `${blank.repeat(40_000)}<row><c><v>7</v></c></row>` } });
  const part = 'xl/worksheets/sheet0.xml';
  const sheet = files[part]?.replace('</sheetData>', `$&${`<rule${' '.repeat(500)}/>`.repeat(40_000)}`) as string;
  expect((await rowsOf(zipOf({ ...files, [part]: sheet }, 0))).at(-1)).toMatchObject({ line: 40_001, cells: ['7'] });
});

test('lists the sheets and reads any of them', async () => {
  const bytes = workbookOf({ sheets: { Notes: '', 'P&L': '<row><c><v>7</v></c></row>' }, hidden: ['Notes'] });
  const { sheets } = await openWorkbook(borrowing(bytes, 99), ROOMY);
  expect(sheets).toEqual([
    { name: 'Notes', hidden: true },
    { name: 'P&L', hidden: false },
  ]);
  expect(await rowsOf(bytes)).toEqual([]);
  expect(await rowsOf(bytes, { sheet: 1 })).toMatchObject([{ cells: ['7'] }]);
});

test('reads prefixed, indented and UTF-16 XML the same in chunks of any size', async () => {
  const row =
    '<row><c t="s"><v>0</v></c><c s="1"><v>45139</v></c><c t="inlineStr"><is><t><![CDATA[</row>]]></t></is></c></row>';
  const plain = workbookFiles({ sheets: { One: row.repeat(3) }, strings: ['<t>Café</t>'], formats: [14] });
  const changed = (change: (xml: string) => string | Uint8Array) =>
    zipOf(Object.fromEntries(Object.entries(plain).map(([name, xml]) => [name, change(xml)])), 0);
  const forms = [
    changed((xml) => xml.replace(/(?<!\[)<(\/?)(?=\w)/g, '<$1x:').replace(/<x:(c|row)\b/g, '\n  $&')),
    changed((xml) => Buffer.from(`\ufeff${xml}`, 'utf16le')),
  ];
  for (const bytes of forms) {
    for (const chunkBytes of [1, 13, 50, 4096]) {
      const cells = (await rowsOf(bytes, { chunkBytes })).map((read) => read.cells);
      expect(cells).toEqual(Array(3).fill(['Café', '2023-08-01', '</row>']));
    }
  }
});

test('reads a row the same wherever in it a piece of the XML ends', async () => {
  const row = '<row><c t="inlineStr"><is><t>é<![CDATA[</row>]]><!--</row>--></t></is></c></row>';
  const rowBytes = Buffer.byteLength(row);
  // Each row begins one byte earlier in its piece than the row before.
  const rows = await rowsOf(
    workbookOf({ sheets: { One: `${' '.repeat(PIECE_BYTES - rowBytes - 1)}${row}`.repeat(300) } }),
  );
  expect(rows.map(({ cells }) => cells)).toEqual(Array(300).fill(['é</row>']));
});

test('streams a long sheet, reports progress, and closes the source when the consumer stops', async () => {
  const bytes = tableWorkbook(Array.from({ length: 30_000 }, (_, index) => [`Name ${index}`, index]));
  const rows = await rowsOf(bytes);
  expect(rows.map(({ cells }) => cells.join())).toEqual(
    Array.from({ length: 30_000 }, (_, index) => `Name ${index},${index}`),
  );

  const source = borrowing(bytes, 4096);
  let progress = 0;
  for await (const _ of (await openWorkbook(source, { ...ROOMY, onProgress: (read) => (progress = read) })).rows(0))
    break;
  expect(source.open).toBe(0);
  expect(progress).toBeGreaterThan(0);
  expect(progress).toBeLessThan(bytes.length / 2);
});

describe('refuses', () => {
  const files = workbookFiles({ sheets: { One: '<row><c><v>1</v></c></row>' } });
  const SHEET = 'xl/worksheets/sheet0.xml';
  const { [SHEET]: sheet = '', ...withoutSheet } = files;

  test.each([
    ['a missing sheet', 'CORRUPT_FILE', zipOf(withoutSheet)],
    [
      'a sheet that stops after a row',
      'CORRUPT_FILE',
      zipOf({ ...files, [SHEET]: sheet.split('</sheetData>')[0] as string }),
    ],
    ['a text that is not there', 'CORRUPT_FILE', workbookOf({ sheets: { One: '<row><c t="s"><v>0</v></c></row>' } })],
    [
      'a column past the last',
      'LIMIT_EXCEEDED',
      workbookOf({ sheets: { One: '<row><c r="XFE1"><v>1</v></c></row>' } }),
    ],
    [
      'a row made long by repeating a text',
      'LIMIT_EXCEEDED',
      workbookOf({
        sheets: { One: `<row>${'<c t="s"><v>0</v></c>'.repeat(200)}</row>` },
        strings: [`<t>${'x'.repeat(30_000)}</t>`],
      }),
    ],
  ])('%s', async (_, code, bytes) => {
    await expect(rowsOf(bytes)).rejects.toMatchObject({ code });
  });

  test('parts that together unpack past the limit', async () => {
    const total = Object.values(files).join('').length;
    expect(await rowsOf(zipOf(files), { options: { maxUnpackedBytes: total } })).toHaveLength(1);
    await expect(rowsOf(zipOf(files), { options: { maxUnpackedBytes: total - 1 } })).rejects.toThrow('unpacks to more');
  });
});
