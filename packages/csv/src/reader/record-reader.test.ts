import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RecordReader } from './record-reader.ts';

const decode = (bytes, start, end) => Buffer.from(bytes.subarray(start, end)).toString();

/** Reads `text`, showing the reader `step` more bytes each time it asks. */
function records(text, { step = Infinity, wrapped = false, ...options } = {}) {
  const bytes = Buffer.from(text);
  const reader = new RecordReader({ delimiter: ',', quote: '"', ...options });
  const found = [];
  for (let at = 0, available = 0; at < bytes.length; ) {
    const next = reader.read(bytes, at, available, available === bytes.length);
    if (next < 0) {
      available = Math.min(bytes.length, available + step);
      continue;
    }
    if (wrapped) reader.unwrap(2);
    found.push(reader.broken ? 'broken' : Array.from({ length: reader.count }, (_, i) => reader.text(i, decode)));
    at = next;
  }
  return found;
}

describe('RecordReader', () => {
  test.each([
    ['mixed line ends', 'a\nb\r\nc\rd', [['a'], ['b'], ['c'], ['d']]],
    ['empty cells', ',a,\n', [['', 'a', '']]],
    ['doubled quotes and line breaks', '"a ""b""\r\nc",d', [['a "b"\r\nc', 'd']]],
    ['padding around quotes', ' "a,b" , c', [['a,b', ' c']]],
    ['a quote in an unquoted cell', '24" kite,5', [['24" kite', '5']]],
    ['a stray quote in a quoted cell', '"24" kite, red",5', [['24" kite, red', '5']]],
    ['an undoubled last quote', '"Kite 24"",5', [['Kite 24"', '5']]],
    ['a cell that begins with a quoted word', '"Big" Toys,"x",5', [['"Big" Toys', 'x', '5']]],
    ['a quote that never closes', '"a,1\nb\n', ['broken', ['b']]],
    ['a quote left open before a quoted row', '"a,1\n"b"\n', ['broken', ['b']]],
    ['a quote left open before a quoted cell', '"a,"1"\nb', ['broken', ['b']]],
    ['escaped quotes', String.raw`"Robot \"Max\", red",5`, [['Robot "Max", red', '5']]],
    ['an escaped last quote', '"Kite 24\\"","a\\\\b\\"",""\n"c"', [['Kite 24"', 'a\\b"', ''], ['c']]],
    ['an escaped quote before the delimiter', String.raw`"24\", red",5`, [['24", red', '5']]],
    ['a backslash that ends a cell', String.raw`"C:\",5,"D:\",",x"`, [['C:\\', '5', 'D:\\', ',x']]],
    ['backslashes in a cell that escapes no quote', String.raw`"\\host\new ""a"""`, [[String.raw`\\host\new "a"`]]],
    ['a delimiter in a text formula', '="1,200",="",="a\nb"', [['="1,200"', '=""', '="a'], ['b"']]],
    ['a byte-order mark before a later row', 'a\n\ufeff"b"', [['a'], ['b']]],
  ])('reads %s', (_, text, expected) => expect(records(text)).toEqual(expected));

  test('unwraps a row saved as one quoted cell', () => {
    expect(records('"a,""1,5"""\n"b"', { wrapped: true })).toEqual([['a', '1,5'], ['b']]);
  });

  test.each([
    ['20,Toys"Red, large","b"', [1, 2]],
    ['20"Red, large, new",5', [0, 2]],
    ['Kite 24",Pipe 3",5', undefined],
    ['5"x7 frame,Pipe 3",5', undefined],
    ['The "Big" kite,Pipe A",5', undefined],
    ['="a",="b","c",', undefined],
  ])('finds where %s lost a delimiter', (text, cells) => {
    const reader = new RecordReader({ delimiter: ',', quote: '"' });
    reader.read(Buffer.from(text), 0, text.length, true);
    expect(reader.findLostDelimiter()).toEqual(cells);
  });

  test('reads every well-formed record by RFC 4180, whatever backslashes it holds', () => {
    const cell = fc.string({ unit: fc.constantFrom('a', ',', '"', '\\', '\\', '=', ' ', '\n'), maxLength: 5 });
    const written = (text) => (/[",\n]|^$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    fc.assert(
      fc.property(fc.array(fc.array(cell, { minLength: 1, maxLength: 4 })), (rows) => {
        expect(records(rows.map((row) => `${row.map(written)}\n`).join(''))).toEqual(rows);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  test('gives up on a quote at the record limit, and refuses a longer line', () => {
    expect(records('"a\nb\nc\nd\ne"', { maxRecordBytes: 4 })).toEqual(['broken', ['b'], ['c'], ['d'], ['e"']]);
    expect(records('abcd\r\ne', { maxRecordBytes: 4 })).toEqual([['abcd'], ['e']]);
    expect(() => records('abcde\n', { maxRecordBytes: 4 })).toThrow(/longer than 4 bytes/);
    expect(() => records(','.repeat(20_000))).toThrow(/more than 16384 columns/);
  });

  test('finds the same records however the bytes arrive', () => {
    const text = fc.string({
      unit: fc.constantFrom('a', ',', '"', '"', ' ', '\n', '\r', '\ufeff', '\\', '='),
      maxLength: 40,
    });
    const outcome = (input, options) => {
      try {
        return records(input, options);
      } catch (error) {
        return error.message;
      }
    };
    fc.assert(
      fc.property(text, fc.integer({ min: 1, max: 5 }), fc.integer({ min: 4, max: 50 }), (input, step, limit) => {
        expect(outcome(input, { step, maxRecordBytes: limit })).toEqual(outcome(input, { maxRecordBytes: limit }));
      }),
      { seed: 1, numRuns: 5000 },
    );
  });
});
