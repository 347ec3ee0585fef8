import fc from 'fast-check';
import { parseString, writeToString } from 'fast-csv';
import { describe, expect, test } from 'vitest';
import { CsvError, parse } from '../library.ts';
import { inChunks } from '../testing/sources.ts';

test.each([
  ['quotes and line breaks', 'a,b\r\n"x, ""y""","1\r\n2"', {}, [{ a: 'x, "y"', b: '1\r\n2' }]],
  ['a mark, blank lines and a short row', '\ufeff\na,b\n\n \n1\n', {}, [{ a: '1', b: '' }]],
  ['empty cells past the last column', 'a\n1,,\n', {}, [{ a: '1' }]],
  ['nothing', '', {}, []],
  ['a header alone', 'a,b\n', {}, []],
  ['semicolons', 'a;b\nx;1,5\n', {}, [{ a: 'x', b: '1,5' }]],
  ['two candidates in the header', 'a;b, EUR\nx;1,5\n', {}, [{ a: 'x', 'b, EUR': '1,5' }]],
  ['a sep= line', 'sep=:\r\na:b\n1:2\n', {}, [{ a: '1', b: '2' }]],
  ['a given dialect', "a:b\n'1:2':3,4\n", { delimiter: ':', quote: "'" }, [{ a: '1:2', b: '3,4' }]],
  ['titles', 'Sales, "Q3\r\n\r\na;b\n1;2\n', { skipLines: 2 }, [{ a: '1', b: '2' }]],
  ['padding', 'a , b\n 1 ," 2 "\n', { trim: true }, [{ a: '1', b: ' 2 ' }]],
  ['no header', '1,2\n3\n', { header: false }, [['1', '2'], ['3']]],
  ['given names', '1,2\n', { headers: ['a', 'b'] }, [{ a: '1', b: '2' }]],
  ['replaced names', 'x,y\n1,2\n', { headers: ['a', 'b'], header: true }, [{ a: '1', b: '2' }]],
  ['repeated names', 'a,a,a_2\n1,2,3\n', {}, [{ a: '1', a_3: '2', a_2: '3' }]],
  ['chosen columns', 'a,b,c\n1,2,3\n', { columns: { c: Number, a: String } }, [{ c: 3, a: '1' }]],
])('reads %s', async (_, text, options, records) => {
  expect(await parse.toArray(text, options)).toEqual(records);
  expect(await parse.toArray(inChunks(Buffer.from(text), 1), options)).toEqual(records);
});

test('names such as __proto__ are keys like any other', async () => {
  const [record] = await parse.toArray('__proto__,constructor\n1,2\n');
  expect(Object.entries(record as object)).toEqual([
    ['__proto__', '1'],
    ['constructor', '2'],
  ]);
  expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
});

describe('a damaged record', () => {
  const TEXT = 'sep=,\na,b\n"x\ny",1\n1,2,3\n"open,4\n5,6\n';

  test('ends the parse, after the records before it, and names its line', async () => {
    const records = parse(TEXT);
    expect((await records.next()).value).toEqual({ a: 'x\ny', b: '1' });
    const error = await records.next().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(CsvError);
    expect(error).toMatchObject({ code: 'MALFORMED_RECORD', line: 5 });
    expect((await records.next()).done).toBe(true);
  });

  test('is left out with onSkip', async () => {
    const skipped: unknown[] = [];
    const records = await parse.toArray(TEXT, { onSkip: (error, text) => skipped.push([error.line, text]) });
    expect(records.map(({ b }) => b)).toEqual(['1', '6']);
    expect(skipped).toEqual([
      [5, '1,2,3'],
      [6, '"open,4'],
    ]);
  });
});

test('an absent column is an error that lists those present', async () => {
  await expect(parse.toArray('a,b\n', { columns: { c: Number } })).rejects.toMatchObject({
    code: 'COLUMN_NOT_FOUND',
    message: expect.stringContaining('"a", "b"'),
  });
});

test('a record may be as long as the limit, and an endless one is refused', async () => {
  expect(await parse.toArray('a\n12345\n', { maxRecordBytes: 5 })).toHaveLength(1);
  await expect(parse.toArray('a\n123456\n', { maxRecordBytes: 5 })).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    line: 2,
  });
  async function* endless() {
    for (yield 'a\n"'; ; ) yield 'x'.repeat(1000);
  }
  await expect(parse.toArray(endless())).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test.each([
  [{ delimiter: '::' }],
  [{ delimiter: '"' }],
  [{ quote: '\n' }],
  [{ quotation: "'" }],
  [{ header: ['a'] }],
  [{ charset: 'klingon' }],
  [{ maxRecordBytes: 0 }],
  [{ decompression: 'zip' }],
  [{ columns: { a: 'number' } }],
  [{ columns: { a: Number }, header: false }],
])('%j is refused at once', (options) => {
  expect(() => parse('', options as never)).toThrow(TypeError);
});

test('agrees with fast-csv on well-formed input, in chunks of any size', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab1é€🧸 ,;\t|"\n\'') }).map((text) => `x${text}`);
  const table = fc
    .integer({ min: 1, max: 5 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width })));
  const dialect = fc.record({
    delimiter: fc.constantFrom(...',;\t|'),
    rowDelimiter: fc.constantFrom('\n', '\r\n', '\r'),
    quoteColumns: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(table, dialect, fc.integer({ min: 1, max: 50 }), async (rows, format, chunkBytes) => {
      const text = await writeToString(rows, format);
      const { delimiter } = format;
      const ours = await parse.toArray(inChunks(Buffer.from(text), chunkBytes), { delimiter, header: false });
      expect(ours).toEqual(rows);
      expect(ours).toEqual(await parseString(text, { delimiter }).toArray());
    }),
    { seed: 3, numRuns: 300 },
  );
});

test('any bytes give the same records or the same coded error in chunks of any size', async () => {
  const parts = fc.constantFrom(
    'a',
    'bc',
    ',',
    ';',
    '"',
    '\n',
    '\r',
    ' ',
    '\xe9',
    '\xc3\xa9',
    '\xef\xbb\xbf',
    '\0',
    'sep=',
    '\x1f\x8b',
  );
  const outcome = (bytes: Buffer, chunkBytes: number) =>
    parse.toArray(inChunks(bytes, chunkBytes)).catch((error) => {
      if (error instanceof CsvError) return error.code;
      throw error;
    });
  await fc.assert(
    fc.asyncProperty(
      fc.array(parts, { maxLength: 30, size: 'max' }),
      fc.integer({ min: 1, max: 5 }),
      async (text, chunkBytes) => {
        const bytes = Buffer.from(text.join(''), 'latin1');
        expect(await outcome(bytes, chunkBytes)).toEqual(await outcome(bytes, 4096));
      },
    ),
    { seed: 3, numRuns: 1500 },
  );
});
