import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { collect } from '../chunks.ts';
import { inChunks } from '../testing/sources.ts';
import { decoderFor, toUtf8 } from './decode.ts';
import { isSingleByte, resolveCharset } from './names.ts';
import { countUtf8 } from './unicode.ts';

const converted = async (bytes: Uint8Array, charset: string, chunkBytes: number) =>
  Buffer.from(await collect(toUtf8(inChunks(bytes, chunkBytes), charset))).toString();

const mostlyText = fc
  .array(fc.oneof(fc.string({ unit: 'binary' }), fc.string({ size: 'medium' }), fc.uint8Array({ maxLength: 3 })), {
    maxLength: 20,
  })
  .map((parts) => Buffer.concat(parts.map((part) => Buffer.from(part as string))));

test.each([
  ['UTF8', 'utf-8'],
  ['utf-8-sig', 'utf-8'],
  ['UTF-16', 'utf-16le'],
  ['utf_16_be', 'utf-16be'],
  ['Latin-1', 'windows-1252'],
  ['win1251', 'windows-1251'],
  ['CP932', 'shift_jis'],
  ['GB2312', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp850', 'ibm850'],
  ['mac_roman', 'macintosh'],
  ['ISO8859_15', 'iso-8859-15'],
])('%s is %s', (name, charset) => {
  expect(resolveCharset(name)).toBe(charset);
  expect(isSingleByte(charset)).toBe(/^(windows|ibm|mac|iso)/.test(charset));
});

test.each(['klingon', 'utf-32', 'constructor', 'replacement'])('%s is refused, naming the option', (name) => {
  expect(() => resolveCharset(name)).toThrow(/charset option/);
});

test.each(['windows-1252', 'windows-1250', 'windows-1251', 'windows-1254', 'ibm437', 'ibm850', 'ibm866', 'koi8-r'])(
  '%s agrees with iconv-lite on every byte that it defines',
  (charset) => {
    const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const bytes = Buffer.from(all.filter((byte) => iconv.decode(Buffer.of(byte), charset) !== '\ufffd'));
    expect(decoderFor(charset)(bytes, 0, bytes.length)).toBe(iconv.decode(bytes, charset));
  },
);

test('UTF-8 keeps a byte-order mark and marks bad bytes, at any length', () => {
  expect(decoderFor('utf-8')(Buffer.from('x\ufeffa'), 1, 5)).toBe('\ufeffa');
  fc.assert(
    fc.property(mostlyText, (bytes) => {
      expect(decoderFor('utf-8')(bytes, 0, bytes.length)).toBe(bytes.toString());
    }),
    { seed: 1 },
  );
});

test('countUtf8 counts what a decoder would', () => {
  fc.assert(
    fc.property(mostlyText, fc.nat(9), (padded, start) => {
      const bytes = padded.subarray(start);
      fc.pre(start <= padded.length && !bytes.includes('\ufffd'));
      const sound = bytes.toString().replaceAll('\ufffd', '');
      expect(countUtf8(padded, start, padded.length)).toEqual({
        good: [...sound].filter((character) => character > '\x7f').length,
        bad: bytes.length - Buffer.byteLength(sound),
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  ['utf-16le', 'Café,🧸\n'],
  ['utf-16be', 'Café,🧸\n'],
  ['shift_jis', '表示,ﾃﾚﾋﾞ,①,\\100\n'],
  ['gbk', '玩具,镕\n'],
  ['gb18030', '玩具,🧸\n'],
  ['big5', '許功蓋,玩具\n'],
  ['euc-kr', '똠양꿍,€\n'],
  ['euc-jp', '玩具,おもちゃ\n'],
])('%s converts the same in chunks of any size', async (charset, text) => {
  const bytes = iconv.encode(text, charset);
  for (const chunkBytes of [1, 2, 3, 99]) expect(await converted(bytes, charset, chunkBytes)).toBe(text);
});

test('euc-kr has every syllable that Windows writes', async () => {
  const text = String.fromCharCode(...Array.from({ length: 11_172 }, (_, index) => 0xac00 + index));
  expect(await converted(iconv.encode(text, 'cp949'), 'euc-kr', 999)).toBe(text);
});

test.each(['shift_jis', 'gbk', 'big5', 'euc-kr'])(
  'half a character of %s is marked, and eats no comma',
  async (charset) => {
    const half = iconv.encode('一', charset).subarray(0, 1);
    expect(await converted(Buffer.concat([half, Buffer.from(',5\n'), half]), charset, 1)).toBe('\ufffd,5\n\ufffd');
  },
);
