import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { detectCharset } from './detect.ts';

const table = (names: string[]) => `Department,Sales\n${names.map((name) => `${name},12.50\n`).join('')}Toys,5\n`;
const detect = (text: string, charset: string, hints: string[] = []) =>
  detectCharset(iconv.encode(text, charset), hints);

test.each(['utf-8', 'utf-16le', 'utf-16be'])('a mark makes %s certain', (charset) => {
  expect(detect('\ufeffa,b\n', charset)).toEqual({ charset, certain: true });
});

test.each(['utf-16le', 'utf-16be'])('%s needs no mark, in any script', (charset) => {
  for (const text of ['a,b', 'Отдел\tПродажи\nИгрушки\t5\n', '部门名称,销售金额\n一般玩具,5\n家用电器,7\n']) {
    expect(detect(text, charset)).toEqual({ charset, certain: true });
  }
});

test('ASCII, a sample that ends in mid-character and UTF-8 with a bad byte are UTF-8 for now', () => {
  const damaged = Buffer.concat([Buffer.from('Café,Crème,Thé,'), Buffer.of(0xe9, 0x2c)]);
  for (const bytes of [Buffer.from('a,b\n'), Buffer.from('a,€').subarray(0, 4), damaged]) {
    expect(detectCharset(bytes, [])).toEqual({ charset: 'utf-8', certain: false });
  }
});

test.each([
  'Café',
  'CAFÉ',
  'Électronique',
  'Bücher',
  'Größe',
  'Straße',
  'Niños',
  'Promoção',
  'Città',
  'Møbler',
  'Kläder',
  'Œufs',
  'Men’s',
  '£5',
  '5 €',
  '€5',
  '¥500',
  'Home – Garden',
  '“Big” Toys',
  'Acme®',
  'Lego™',
  'N° 5',
  'm²',
  '1\u00a0234',
  'à la carte',
  'Citroën',
  'Naïve',
  'Škoda',
  'Crème brûlée',
  'São Paulo',
  'Åland',
  '½ price',
])('%s alone is enough for windows-1252', (name) => {
  expect(detect(table([name]), 'windows-1252')).toEqual({ charset: 'windows-1252', certain: false });
});

test.each([
  ['windows-1250', 'Odzież', 'Książki', 'Artykuły'],
  ['windows-1250', 'Oblečení', 'Hračky', 'Nářadí'],
  ['iso-8859-2', 'Odzież', 'Książki', 'Oświetlenie'],
  ['windows-1251', 'Игрушки'],
  ['windows-1251', 'ОДЕЖДА', 'КНИГИ'],
  ['koi8-r', 'Игрушки', 'Одежда'],
  ['ibm866', 'Игрушки', 'Одежда'],
  ['windows-1253', 'Παιχνίδια', 'Βιβλία'],
  ['windows-1254', 'Gıda', 'Kırtasiye', 'İçecek'],
  ['windows-1255', 'צעצועים', 'ספרים', 'בגדים'],
  ['windows-1256', 'ألعاب', 'ملابس'],
  ['windows-1257', 'Drabužiai', 'Daržovės', 'Gėrimai', 'Vaikų prekės'],
  ['windows-874', 'ของเล่น', 'เสื้อผ้า'],
  ['macintosh', 'Café', 'Bücher', 'Crème'],
  ['ibm850', 'Café', 'Bücher', 'Getränke'],
  ['ibm852', 'Odzież', 'Książki', 'Artykuły'],
  ['ibm852', 'Oblečení', 'Hračky', 'Nářadí'],
  ['ibm852', 'Műszaki', 'Élelmiszer', 'Cipő', 'Játékok'],
  ['shift_jis', 'おもちゃ'],
  ['shift_jis', '食品', '家電'],
  ['euc-jp', 'おもちゃ', '家電'],
  ['gbk', '玩具', '电子产品'],
  ['big5', '玩具', '電子產品'],
  ['euc-kr', '장난감', '의류'],
])('%s is told from a few names, such as %s', (charset, ...names) => {
  expect(detect(table(names), charset).charset).toBe(charset);
});

test.each(['’s', '\u00a0', '\u00a0Shop', '®', '™', ' – Online', '…'])(
  'many names that end in %j stay windows-1252',
  (ending) => {
    const names = 'Men Women Kid Baker Chef Pet Teacher Builder Artist Farmer Writer Driver'.split(' ');
    expect(detect(table(names.map((name) => name + ending)), 'windows-1252').charset).toBe('windows-1252');
  },
);

test('a column name given as an option settles a close call', () => {
  const text = 'Zboží,Částka\nToys,5\n';
  expect(detect('Oddělení,Cena\n', 'windows-1250', ['oddělení']).charset).toBe('windows-1250');
  expect(detect(text, 'iso-8859-2', ['Zboží', 'Částka']).charset).toBe('iso-8859-2');
  expect(detect('Café,Sales\n', 'windows-1252', ['Отдел']).charset).toBe('windows-1252');
});
