import { borrowing } from '@tallyline/csv/testing';
import { expect, test } from 'vitest';
import { identify } from '../identify.ts';
import { openWorkbook } from '../open.ts';
import { workbookFiles, workbookOf, zipOf } from '../testing/workbook.ts';

async function rowsIn(bytes: Uint8Array) {
  const rows = [];
  const workbook = await openWorkbook(borrowing(bytes, 1 << 16), { maxUnpackedBytes: 1 << 30 });
  for await (const batch of workbook.rows(0)) rows.push(...batch);
  return rows;
}

const rowsOf = (xml: string, parts = {}) => rowsIn(workbookOf({ sheets: { One: xml }, ...parts }));
const text = (value: string) => (value ? `<c t="inlineStr"><is><t>${value}</t></is></c>` : '<c/>');
const row = (line: number, ...cells: string[]) => `<row r="${line}">${cells.map(text).join('')}</row>`;

const isSum = async (formula: string) =>
  (await rowsOf(`<row r="10"><c r="C10"><f>${formula}</f><v>1</v></c></row>`))[0].formulas[2].isSum;

test.each([
  ...[
    'SUM(C2:C9)',
    'sum($C$11:$C$20)',
    'SUBTOTAL(9,C2:C9)',
    'SUBTOTAL(109,Table1[Net Sales])',
    'SUBTOTAL(109,[Sales])',
  ],
  ...['C5+C9', '((C5)+(C6))+(C7)', 'ROUND(SUM(C2:C4)+C9,5)', 'SUM(C2,C5:C7)'],
])('in C10, %s is a sum of rows', async (formula) => expect(await isSum(formula)).toBe(true));

test.each([
  ...['SUM(A10:B10)', 'A10+B10', 'C9+B10', 'SUM(B$2:B10)', 'C9+1', '+C9', 'SUM(C2:C9)*0.2', 'SUM(Other!C2:C9)'],
  ...['SUM(Table1[[#This Row],[Jan]:[Feb]])', 'SUMIF(A2:A9,A10,C2:C9)', 'SUM(4,5)', '12+5'],
])('in C10, %s is no sum of rows', async (formula) => expect(await isSum(formula)).toBe(false));

test('a formula filled across cells is a sum in each', async () => {
  const [{ formulas }] = await rowsOf(
    '<row r="4"><c><f t="shared" si="0">SUM(A1:A3)</f><v>1</v></c><c><f t="shared" si="0"/><v>2</v></c>' +
      '<c><f t="shared" si="1">A4*B4</f><v>2</v></c><c><f t="shared" si="1"/><v>4</v></c></row>',
  );
  expect(formulas.map((formula) => formula.isSum)).toEqual([true, true, false, false]);
});

test.each([
  ['<c><f>1+1</f></c>', false, 'missing'],
  ['<c><f>1+1</f><v></v></c>', true, 'missing'],
  ['<c t="str"><f>""</f><v></v></c>', true, 'saved'],
  ['<c><f>1+1</f><v>0</v></c>', true, 'zero'],
  ['<c><f>1-1</f><v>0</v></c>', false, 'saved'],
  ['<c><f>1+1</f><v>2</v></c>', true, 'saved'],
])('the value of %s (to be recalculated: %s) is %s', async (cell, recalculates, value) => {
  expect((await rowsOf(`<row>${cell}</row>`, { recalculates }))[0].formulas[0].value).toBe(value);
});

test.each([
  ['"$"#,##0.00', '$'],
  ['[$¥-411]#,##0', '¥'],
  ['#,##0.00\\ [$USD];[Red]-#,##0.00\\ [$USD]', 'USD'],
  ['_-* #,##0.00\\ "zł"_-;\\-* #,##0.00\\ "zł"_-', 'zł'],
  ['_(\\R\\$* #,##0_)', 'R$'],
  ['#,##0 €', '€'],
  ['[$-409][Blue]0.00E+00', undefined],
  ['General', undefined],
])('the unit of the format %s is %s', async (format, unit) => {
  const [{ styles }] = await rowsOf('<row><c s="1"><v>5</v></c></row>', { formats: [format] });
  expect(styles?.[0].unit).toBe(unit);
});

test('a cell tells its indent', async () => {
  const [{ styles }] = await rowsOf('<row><c><v>1</v></c><c s="1" t="s"><v>0</v></c></row>', {
    formats: [0],
    indents: [2],
    strings: ['<t>Toys</t>'],
  });
  expect(Array.from(styles, (style) => style?.indent)).toEqual([undefined, 2]);
});

test('a merged cell shows in the rows that it covers, unless they are empty', async () => {
  const xml = [
    row(1, 'Toys', 'a'),
    row(3, '', 'b'),
    row(4),
    row(5, '', 'c'),
    row(6, '', 'd'),
    row(7, 'Books', 'e'),
    row(8, 'x'),
  ];
  const rows = await rowsOf(xml.join(''), { merged: ['B7:C8', 'A1:A5', 'A6:A7', 'B3:C3'] });
  expect(rows.map(({ merged }) => merged && [...merged])).toEqual([
    undefined,
    ['Toys'],
    undefined,
    ['Toys'],
    undefined,
    undefined,
    [undefined, 'e'],
  ]);
});

test('a list of merged cells is read whole, wherever its pieces are cut', async () => {
  const tops = Array.from({ length: 6000 }, (_, index) => 2 * index + 1);
  const xml = tops.map((top) => row(top, `Shop ${top}`, 'a') + row(top + 1, '', 'b')).join('');
  const rows = await rowsOf(xml, { merged: tops.map((top) => `A${top}:A${top + 1}`) });
  expect(rows.map(({ cells, merged }) => cells[0] || merged[0])).toEqual(
    tops.flatMap((top) => [`Shop ${top}`, `Shop ${top}`]),
  );
});

test.each(['', 'book/'])('a workbook may lie at "/%s" in its package', async (folder) => {
  const files = Object.entries(
    workbookFiles({ sheets: { One: '<row><c t="s"><v>0</v></c></row>' }, strings: ['<t>Toys</t>'] }),
  );
  const moved = Object.fromEntries(
    files.map(([name, xml]) => [name.replace('xl/', folder), xml.replace('/xl/', `/${folder}`)]),
  );
  const bytes = zipOf({ ...moved, '[Content_Types].xml': '<Types/>' });
  expect(await identify(borrowing(bytes, 1 << 16))).toBe('workbook');
  expect((await rowsIn(bytes))[0].cells).toEqual(['Toys']);
  expect(await identify(borrowing(zipOf(moved), 1 << 16))).toBe('zip');
});
