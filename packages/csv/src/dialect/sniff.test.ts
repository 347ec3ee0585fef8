import { expect, test } from 'vitest';
import { sniffDialect } from './sniff.ts';

const sniff = (text: string, given = {}, final = true) => sniffDialect(Buffer.from(text), final, given);

test.each([
  ['a plain file', ',', 'a,b\n1,2\n'],
  ['one column', ',', 'a\n1\n'],
  ['nothing', ',', ''],
  ['pipes', '|', 'a|b\nHome, Garden|2\n'],
  ['decimal commas', ';', 'Name;Sum\nToys;1,5\nBooks;2,5\n'],
  ['decimal commas and no header', ';', 'Toys;1,5\nBooks;2,5\n'],
  ['more commas than semicolons', ';', 'Name;Net, EUR;Gross, EUR\nHome, Garden;1,5;2,5\nToys, Games;1,5;2,5\n'],
  ['decimal commas and tabs', '\t', 'Toys\t1,5\t2,5\nBooks\t2,5\t3,5\n'],
  ['titles with commas', ';', 'Sales, by department, Q3\nMade on May 5, 2024\n\nName;Sum\nToys;1,5\n'],
  ['a title with a semicolon', ',', 'Sales; all shops\nName,Sum\nToys,5\n'],
  ['a title over no header', ';', 'Sales, Q3\nToys;1,5\nBooks;2,5\nGames;3,5\n'],
  ['lists inside cells', ',', 'Name,Sum,Tags\nToys,5,a;b;c;d\nBooks,7,e;f;g;h\n'],
  ['pipes inside cells', ',', 'Name,Sum\nToys|Dolls|Small,5\nBooks|Crime|Old,7\n'],
  ['long paths in every row', ',', `Name,Sum\n${'a|b|c|d|e|f|g,5\n'.repeat(200)}`],
  ['a footnote with a semicolon', ',', 'Name,Sum\nToys,5\nDraft; not audited\n'],
  ['other delimiters in quotes', ',', '"a;b;c","d"\n"1;2;3","4"\n'],
  ['quoted decimal commas', ',', 'Toys,"1,5"\nBooks,"2,5"\n'],
  ['tabs as padding', ',', 'Name,\tSum\nToys,\t5\n'],
  ['ragged rows', ';', 'a;b;c\nx;1,5\ny;2,5;z;;\nz;3,5;w\n'],
  ['empty cells that a spreadsheet added', ',', 'Name,Sum;;;\nToys,5;;;\n'],
  ['an unclosed quote', ';', 'Name;Sum\n"Toys;1,5\nBooks;2,5\n'],
  ['a long preface', ';', `${'Note\n'.repeat(150)}Name;Sum\nToys;1,5\n`],
  ['a header alone', ';', 'Name;Sum'],
  ['a header over a row with no amount', ';', 'Name;Sum\nHome, Garden;\n'],
  [
    'many title lines',
    ';',
    `${'A note, with a comma\n'.repeat(12)}Name;Date;Sum\nToys;2024-01-05;1,5\nBooks;2024-01-05;2\n`,
  ],
])('%s', (_, delimiter, text) => {
  expect(sniff(text)).toEqual({ delimiter, quote: '"', wrapped: false, skipBytes: 0 });
});

test.each([
  ['sep=;\r\n', ';', 7],
  ['\ufeffSEP=|\n', '|', 9],
  ['"sep=,",,\r', ',', 10],
  ['sep=\t\n', '\t', 6],
])("Excel's %j line names the delimiter and is skipped", (line, delimiter, skipBytes) => {
  expect(sniff(`${line}a,b,c;d\n`)).toMatchObject({ delimiter, skipBytes });
});

test('what is given wins', () => {
  expect(sniff('sep=;\na;b\n', { delimiter: ':', quote: '~' })).toEqual({
    delimiter: ':',
    quote: '~',
    wrapped: false,
    skipBytes: 6,
  });
});

test('finds rows wrapped whole in quotes, whether all are or only some', () => {
  expect(sniff('"Name;Sum"\n"Toys;1,5"\n')).toMatchObject({ delimiter: ';', wrapped: true });
  expect(sniff('Name,Sum\nToys,5\n"""Home, Garden"",7"\n')).toMatchObject({ delimiter: ',', wrapped: true });
  expect(sniff('"Sales, Q3"\na,b,c\n1,2,3\n').wrapped).toBe(false);
});

test('takes apostrophes for quotes only when they surround cells', () => {
  expect(sniff("'Name','Sum'\n'Home, Garden',5\n").quote).toBe("'");
  expect(sniff("Name,Sum\nMen's,5\n'90s Toys,5\nKids',5\n").quote).toBe('"');
});

test('goes by a first row that the sample cuts off', () => {
  expect(sniff('a;b;c;d', {}, false).delimiter).toBe(';');
});
