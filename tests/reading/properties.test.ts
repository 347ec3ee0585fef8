import fc from 'fast-check';
import { parseString } from 'fast-csv';
import { expect, test } from 'vitest';
import { tableWorkbook, workbookFiles, zipOf } from '../../packages/formats/src/testing/workbook.ts';
import { outcome, read } from './read.ts';
import { DATE_STYLES, expected, NUMBER_STYLES, type Sale, save } from './saving.ts';

/** Set SEED and RUNS to look further than the suite does. */
const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 300) };

const HEADER = ['Department', 'Date', 'Note', 'Sales'];
const AWKWARD = ['Toys', 'Home, Garden', 'Tv 24"', 'A;b', 'A|b', '007', 'Total Care'];
const NAMES: Record<string, string[]> = {
  'utf-8': ['Café', 'Игрушки', 'おもちゃ', '🧸'],
  'utf-16le': ['Café', '上衣', '🧸'],
  'utf-16be': ['Café', '上衣', '🧸'],
  'windows-1252': ['Men’s Café', 'Bücher', 'Niños'],
  'windows-1250': ['Odzież', 'Książki', 'Artykuły'],
  'windows-1251': ['Игрушки', 'Одежда', 'Книги'],
  shift_jis: ['おもちゃ', 'ポット', '表示'], // The second bytes of ポ and 表 are those of | and \.
  gbk: ['玩具', '电子产品', '服装'],
  'euc-kr': ['장난감', '의류', '똠양꿍'],
};

const day = fc
  .date({ min: new Date('1990-01-01'), max: new Date('2060-01-01'), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 10));
const cents = fc.oneof(fc.bigInt(-999_999n, 999_999n), fc.bigInt(-(10n ** 24n), 10n ** 24n));
const note = fc.string({ unit: fc.constantFrom(...'ab ,;"\n\r\t|\'') });

/** Every name stands once on a 25th, so that the charset and the date order can be told. */
const salesIn = (charset: string): fc.Arbitrary<(Sale & { note: string })[]> =>
  fc
    .array(fc.record({ name: fc.constantFrom(...AWKWARD, ...NAMES[charset]), day, cents, note }), {
      maxLength: 40,
      size: 'max',
    })
    .map((sales) => [...sales, ...NAMES[charset].map((name) => ({ name, day: '2024-03-25', cents: 150n, note: '' }))]);

const file = fc.constantFrom(...Object.keys(NAMES)).chain((charset) =>
  fc
    .record({
      sales: salesIn(charset),
      number: fc.constantFrom(
        ...Object.keys(NUMBER_STYLES).filter((style) => !style.includes('euros') || /^(utf|win)/.test(charset)),
      ),
      date: fc.constantFrom(...Object.keys(DATE_STYLES)),
      saving: fc.record({
        charset: fc.constant(charset),
        bom: charset.startsWith('utf') ? fc.boolean() : fc.constant(false),
        delimiter: fc.constantFrom(...',;\t|'),
        lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
        quoteAll: fc.boolean(),
        padding: fc.constantFrom('', ' '),
        sepLine: fc.boolean(),
        noFinalLineEnd: fc.boolean(),
        container: fc.constantFrom(undefined, undefined, 'gzip' as const, 'zip' as const),
      }),
    })
    .map(({ sales, number, date, saving }) => {
      const rows = [
        HEADER,
        ...sales.map((sale) => [sale.name, DATE_STYLES[date](sale.day), sale.note, NUMBER_STYLES[number](sale.cents)]),
      ];
      return { sales, rows, saving };
    }),
);

const edits = fc.array(
  fc.record({
    at: fc.nat(),
    drop: fc.nat(3),
    insert: fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('"\n\r,;<>/'))), { maxLength: 3 }),
  }),
  { minLength: 1, maxLength: 6 },
);
type Edits = typeof edits extends fc.Arbitrary<infer Value> ? Value : never;

const mutate = (bytes: Uint8Array, changes: Edits) =>
  Uint8Array.from(
    changes.reduce((all, { at, drop, insert }) => all.toSpliced(at % (all.length + 1), drop, ...insert), [...bytes]),
  );

test('any table, in any dialect, charset and style, reads back to its exact totals', () =>
  fc.assert(
    fc.asyncProperty(file, async ({ sales, rows, saving }) => {
      const { totals, dates, counts } = await read(save(rows, saving));
      expect({ totals, dates }).toEqual(expected(sales));
      expect(counts).toMatchObject({ rowsCounted: sales.length, rowsSkipped: 0, rowsIgnored: 0 });
    }),
    RUNS,
  ));

test('mutated bytes give a result or a coded error, the same at any chunk size', () =>
  fc.assert(
    fc.asyncProperty(file, edits, fc.integer({ min: 1, max: 200 }), async ({ rows, saving }, changes, chunkBytes) => {
      const bytes = mutate(save(rows, { ...saving, container: undefined }), changes);
      expect(await outcome(bytes, {}, chunkBytes)).toEqual(await outcome(bytes));
    }),
    RUNS,
  ));

test('a mutated archive or workbook gives the right totals or a coded error', () => {
  const rows = [HEADER, ...Array.from({ length: 50 }, () => ['Toys', '2024-03-25', '', '1.5'])];
  const packed = fc.constantFrom(
    save(rows, { container: 'gzip' }),
    save(rows, { container: 'zip' }),
    tableWorkbook(rows),
  );
  return fc.assert(
    fc.asyncProperty(packed, edits, async (bytes, changes) => {
      const result = await outcome(Buffer.concat([bytes.subarray(0, 4), mutate(bytes.subarray(4), changes)]));
      if ('totals' in result) expect(result.totals).toEqual({ Toys: '75' });
    }),
    RUNS,
  );
});

test("a workbook's mutated XML gives a result or a coded error, the same at any chunk size", () => {
  const row = '<row><c t="s"><v>0</v></c><c s="1"><v>45139</v></c><c><f>1+1</f><v>2.5</v></c></row>';
  const files = workbookFiles({ sheets: { One: row.repeat(3) }, strings: ['<t>Toys</t>'], formats: ['d/m/y'] });
  return fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(files)), edits, async (part, changes) => {
      const bytes = zipOf({ ...files, [part]: mutate(Buffer.from(files[part]), changes) }, 0);
      expect(await outcome(bytes, {}, 37)).toEqual(await outcome(bytes));
    }),
    RUNS,
  );
});

test('every record is in exactly one of the four counts, and each skipped one is listed with its line', () => {
  const KINDS = {
    rowsCounted: ['Toys,2024-03-25,,1', 'Toys,2024-03-25,"two\nlines",1', 'Toys,2024-03-25,5" wide,1,,'],
    rowsSkipped: [',2024-03-25,,1', 'Toys,2024-03-25,,n/a', 'Toys,2024-03-25,,1,500', 'Toys,2024-03-25,,'],
    rowsIgnored: ['', ',,,', HEADER.join(), 'Total,,,99'],
    rowsFiltered: ['Toys,2023-03-25,,1', 'Toys,,,1'],
  };
  const record = fc.constantFrom(
    ...Object.entries(KINDS).flatMap(([kind, texts]) => texts.map((text) => ({ kind, text }))),
  );
  return fc.assert(
    fc.asyncProperty(fc.array(record, { maxLength: 60, size: 'max' }), async (rest) => {
      const records = [{ kind: 'rowsCounted', text: KINDS.rowsCounted[0] }, ...rest];
      const { counts, rejects, totals } = await read(`${HEADER}\n${records.map(({ text }) => `${text}\n`).join('')}`, {
        from: '2024-01-01',
      });
      const wanted = { rowsCounted: 0, rowsSkipped: 0, rowsIgnored: 0, rowsFiltered: 0 };
      const lines: number[] = [];
      let line = 2;
      for (const { kind, text } of records) {
        wanted[kind]++;
        if (kind === 'rowsSkipped') lines.push(line);
        line += text.split('\n').length;
      }
      expect(counts).toMatchObject(wanted);
      expect(totals).toEqual({ Toys: String(wanted.rowsCounted) });
      expect(rejects.map((reject) => reject.line)).toEqual(lines);
    }),
    RUNS,
  );
});

test('totals agree with those of the rows that fast-csv finds in well-formed text', () => {
  const name = note.map((text) => `x${text}y`);
  const rows = fc.array(fc.tuple(name, day, note, cents.map(String)), { minLength: 1, maxLength: 30, size: 'max' });
  return fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(...',;\t|'), fc.boolean(), async (table, delimiter, quoteAll) => {
      const bytes = save([HEADER, ...table], { delimiter, quoteAll });
      const found = await parseString(bytes.toString(), { delimiter, headers: true }).toArray();
      const sales = found.map((row) => ({ name: row.Department, day: row.Date, cents: 100n * BigInt(row.Sales) }));
      const { totals, dates } = await read(bytes, { normalize: 'none' });
      expect({ totals, dates }).toEqual(expected(sales));
    }),
    RUNS,
  );
});
