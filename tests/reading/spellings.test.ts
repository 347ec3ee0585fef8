import { describe, expect, test } from 'vitest';
import { type WorkbookParts, workbookOf } from '../../packages/formats/src/testing/workbook.ts';
import { outcome, read } from './read.ts';

const codes = ({ warnings }: Awaited<ReturnType<typeof read>>) => warnings.map(({ code }) => code);
const table = (...names: string[]) => `Department,Sales\n${names.map((name) => `${name},1\n`).join('')}`;

describe('names', () => {
  test.each([[["Men's Shoes", 'Men’s Shoes']], [['ｶﾒﾗ', 'カメラ']], [['KADIN', 'Kadın']], [['STRASSE', 'Straße']]])(
    '%j look alike, until they are folded',
    async (names) => {
      expect(codes(await read(table(...names)))).toEqual(['SIMILAR_NAMES']);
      const folded = await read(table(...names), { normalize: 'fold' });
      expect([folded.totals, folded.warnings]).toEqual([{ [names[0]]: '2' }, []]);
    },
  );

  test('that only have unusual letters raise no doubt', async () => {
    expect(codes(await read(table('Men’s Shoes', 'Mens Shoes', 'Kadın', 'ｶﾒﾗ', '24" Kites')))).toEqual([]);
  });

  test.each(['""""', '〃', '-do-'])('%s is a ditto mark', async (mark) => {
    expect(codes(await read(table('Toys', mark)))).toEqual(['SIMILAR_NAMES']);
    expect(await read(table('Toys', mark), { blankNames: 'fill' })).toMatchObject({
      totals: { Toys: '2' },
      warnings: [],
    });
  });

  test('keep a micro sign, join a dotted capital I, and lose the wrapping of a text formula', async () => {
    const { totals } = await read(table('5 µm', 'GİYİM', 'Giyim', 'İZMİR', '="007"', '="a, b"', '="Total"'));
    expect(totals).toEqual({ '5 µm': '1', Giyim: '2', İzmir: '1', '007': '1', 'A, B': '1' });
  });

  test('are not made of a quoted text that lost its delimiter', async () => {
    const result = await read('Sales,Department,Note\n10,Toys,"a, b"\n20,Toys"Red, large"\n5,Toys,c\n');
    expect(result.totals).toEqual({ Toys: '15' });
    expect(result.rejects).toMatchObject([{ line: 3, reason: 'a delimiter is missing before a quote' }]);
  });
});

test('text that is set out with spaces is not cut at its commas', async () => {
  const lines = ['Department     Sales', '----------  --------', 'Pet Care    1,010.00', 'Café             n/a'];
  const result = await read([...lines, 'Pet Care    2,420.50'].join('\r\n'), {}, 7);
  expect(result).toMatchObject({
    totals: { 'Pet Care': '3430.5' },
    rejects: [{ line: 4 }],
    detected: { delimiter: null },
  });
});

describe('in a workbook', () => {
  const text = (value: string) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  const number = (value: number, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
  const formula = (value: number | '') => `<c><f>D2*E2</f><v>${value}</v></c>`;
  const sheetOf = (rows: string[][], parts: Partial<WorkbookParts> = {}) => {
    const all = [['Department', 'Date', 'Sales'].map(text), ...rows];
    return workbookOf({ sheets: { Sales: all.map((cells) => `<row>${cells.join('')}</row>`).join('') }, ...parts });
  };
  const salesOf = (cells: string[], parts?: Partial<WorkbookParts>) =>
    sheetOf(
      cells.map((cell) => [text('Toys'), text('2024-03-14'), cell]),
      parts,
    );

  test('a merged name or date holds for all its rows, but an amount counts once and a subtotal never', async () => {
    const rows = [
      [text('Toys'), text('2024-03-14'), number(1)],
      ['<c/>', '<c/>', number(5)],
      ['<c/>', text('2024-03-15'), '<c/>'],
      ['<c/>', text('Subtotal'), number(6)],
    ];
    const result = await read(sheetOf(rows, { merged: ['A2:A5', 'B2:B3', 'C3:C4'] }), { from: '2024-01-01' });
    expect(result).toMatchObject({ totals: { Toys: '6' }, rejects: [{ line: 4, reason: 'no number' }] });
  });

  test.each([
    [['"$"0.00', '0.00\\ [$€-407]'], ['MIXED_CURRENCIES']],
    [['"$"0.00', '[$USD] 0'], []],
    [['0 "kg"', '0 "pcs"'], []],
  ])('the formats %j give the warnings %j', async (formats, expected) => {
    expect(codes(await read(salesOf([number(1, 1), number(5, 2)], { formats })))).toEqual(expected);
  });

  test.each([
    [[7, ''], false, true],
    [[0, 0], true, true],
    [[0, 7], true, false],
    [[0, 0], false, false],
  ] as const)(
    'formulas saved as %j, with recalculation %j, are in doubt: %j',
    async (values, recalculates, doubted) => {
      const result = await read(salesOf(values.map(formula), { recalculates }));
      expect(codes(result).includes('UNSAVED_FORMULAS')).toBe(doubted);
    },
  );

  test('formulas that all lack a value fail the job by their cause', async () => {
    const failure = await outcome(salesOf([formula(''), formula('')]));
    expect(failure).toEqual({ code: 'NO_VALID_ROWS', message: expect.stringContaining('formula with no saved value') });
  });
});
