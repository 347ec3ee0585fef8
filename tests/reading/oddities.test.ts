import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { read } from './read.ts';

const HEADER = 'Department,Date,Sales\n';
const ROW = 'Toys,2024-03-25,1\n';
const codes = ({ warnings }: Awaited<ReturnType<typeof read>>) => warnings.map(({ code }) => code);

test('characters that cannot be seen do not split a department, hide a total or spoil a value', async () => {
  const rows = ['Toys\u200b,\u200e2024-03-26,1', '\u200etoys,,1\0', 'To\u00adys\0\0,,1', '\u200bTotal,,4'];
  const result = await read(`${HEADER}${ROW}${rows.join('\n')}`);
  expect(result).toMatchObject({ dates: { Toys: '2024-03-26' }, counts: { totalDepartments: 1, totalExact: '4' } });
});

test("full-width digits and a spreadsheet's leading apostrophe are read", async () => {
  const result = await read(`${HEADER}Toys,２０２４／０３／２６,－１，２３４．５円\nBooks,'2024-03-27,'12\n`);
  expect(result.totals).toEqual({ Books: '12', Toys: '-1234.5' });
  expect(result.dates).toEqual({ Books: '2024-03-27', Toys: '2024-03-26' });
});

test('serial numbers in the date column are dates, with a warning, but do not make a total into data', async () => {
  const result = await read(`${HEADER}Toys,45139,1\nToys,45140.75,2\nToys,45100,4\nTotal,45000,7\n`, {
    from: '2023-08-01',
  });
  expect(result).toMatchObject({ dates: { Toys: '2023-08-02' }, counts: { totalExact: '3', rowsIgnored: 1 } });
  expect(codes(result)).toContain('SERIAL_DATES');
  expect((await read('Toys,45139\nBooks,45140\n')).totals).toEqual({ Books: '45140', Toys: '45139' });
});

test.each([
  ['utf-16be', 'utf-16'],
  ['utf-16le', 'utf-8'],
  ['utf-8', 'latin1'],
])('the mark of %s overrules charset=%s', async (actual, charset) => {
  const result = await read(iconv.encode(`\ufeff${HEADER}Café,,1\n`, actual), { charset });
  expect(result).toMatchObject({ totals: { Café: '1' }, detected: { charset: actual } });
});

test('the charset option overrules a UTF-8 mark that the text belies', async () => {
  const bytes = Buffer.from(`\xef\xbb\xbf${HEADER}Caf\xe9,,1\n`, 'latin1');
  expect((await read(bytes, { charset: 'latin1' })).totals).toEqual({ Café: '1' });
});

test('a charset that was guessed from few words is a warning', async () => {
  const file = (names: string) => iconv.encode(HEADER + names.replace(/\S+ ?/g, '$&,,1\n'), 'windows-1251');
  expect(codes(await read(file('Игрушки Книги')))).toEqual(['CHARSET_ASSUMED']);
  expect(codes(await read(file('Игрушки Книги'), { charset: 'cp1251' }))).toEqual([]);
  expect(codes(await read(file('Игрушки Книги Одежда Обувь Мебель Посуда Спорт Цветы')))).toEqual([]);
});

test('a table above the header, with another delimiter, is a warning', async () => {
  const joined = await read(`${HEADER}${ROW}Department;Date;Sales\nToys;2024-03-25;1,5\n`);
  expect(codes(joined)).toContain('DATA_ABOVE_HEADER');
  expect(codes(await read(`Sales by Department\n${HEADER}${ROW}`))).toEqual([]);
});

test('an average below the table is a warning', async () => {
  const { warnings } = await read(`${HEADER}${ROW}${ROW}Average,,1\n`);
  expect(warnings).toMatchObject([{ code: 'POSSIBLE_SUBTOTALS', message: expect.stringContaining('"Average"') }]);
});
