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
    ['a byte-order mark before a later row', 'a\n\ufeff"b"', [['a'], ['b']]],
  ])('reads %s', (_, text, expected) => expect(records(text)).toEqual(expected));

  test('unwraps a row saved as one quoted cell', () => {
    expect(records('"a,""1,5"""\n"b"', { wrapped: true })).toEqual([['a', '1,5'], ['b']]);
  });

  test('gives up on a quote at the record limit, and refuses a longer line', () => {
    expect(records('"a\nb\nc\nd\ne"', { maxRecordBytes: 4 })).toEqual(['broken', ['b'], ['c'], ['d'], ['e"']]);
    expect(records('abcd\r\ne', { maxRecordBytes: 4 })).toEqual([['abcd'], ['e']]);
    expect(() => records('abcde\n', { maxRecordBytes: 4 })).toThrow(/longer than 4 bytes/);
    expect(() => records(','.repeat(20_000))).toThrow(/more than 16384 columns/);
  });

  test('finds the same records however the bytes arrive', () => {
    const text = fc.string({ unit: fc.constantFrom('a', ',', '"', '"', ' ', '\n', '\r', '\ufeff'), maxLength: 40 });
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
