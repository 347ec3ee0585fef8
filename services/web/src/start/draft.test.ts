import { expect, test } from 'vitest';
import { BLANK_ROW, firstGap, parseClipboard, paste } from './draft.ts';

const pasted = (text, at = { row: 0, column: 0 }, draft = [BLANK_ROW]) =>
  paste(draft, at, parseClipboard(text))?.map((row) => row.join('|'));

test('reads cells as a spreadsheet copies them', () => {
  expect(parseClipboard('"Two\nlines"\t\t1\r\n5" nails\t"a ""b"""\t2\r\n\t\t\r\n"Open\t3')).toEqual([
    ['Two lines', '', '1'],
    ['5" nails', 'a "b"', '2'],
    ['"Open', '3'],
  ]);
});

test('a header says which column is which, and is not a row', () => {
  expect(pasted('Amount\tRegion\tDate\tDept\n5\tEast\t2025-01-02\tToys')).toEqual(['Toys|2025-01-02|5']);
});

test('a first row of data is kept, whatever its name', () => {
  expect(pasted('Sales department\t5\nToys\t6')).toEqual(['Sales department||5', 'Toys||6']);
});

test('two columns are names and sales, unless the second holds dates', () => {
  expect(pasted('Toys\t1,234.50')).toEqual(['Toys||1,234.50']);
  expect(pasted('Toys\t1.234.567')).toEqual(['Toys||1.234.567']);
  expect(pasted('Toys\t31/01/2025')).toEqual(['Toys|31/01/2025|']);
});

test('a column lands where the cursor is, and leaves the other cells alone', () => {
  const draft = [
    ['A', '', '1'],
    ['B', 'x', '2'],
  ];
  expect(pasted('8\n9', { row: 1, column: 2 }, draft)).toEqual(['A||1', 'B|x|8', '||9']);
});

test('cells that do not fit are refused, not cut off or guessed at', () => {
  expect(pasted('Toys\t2025-01-02\tEast\t5')).toBeUndefined();
  expect(pasted('Dept\tDate\tSales tax\tSales\nToys\t2025-01-02\t1\t5')).toBeUndefined();
});

test('finds the first cell that must be filled in', () => {
  expect(firstGap([BLANK_ROW])).toEqual({ row: 0, column: 0 });
  expect(firstGap([BLANK_ROW, ['Toys', '', ' ']])).toEqual({ row: 1, column: 2 });
  expect(firstGap([['', '', '5']])).toEqual({ row: 0, column: 0 });
  expect(firstGap([['Toys', '', '5'], BLANK_ROW])).toBeUndefined();
});
