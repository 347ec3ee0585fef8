import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from '../library.ts';
import { inChunks } from '../testing/sources.ts';

const TEXT = 'name,sum\nCafé 🧸,5\n';
const RECORDS = [{ name: 'Café 🧸', sum: '5' }];
const BYTES = new TextEncoder().encode(TEXT);
const ASCII = `name,sum\n${'Toys,5\n'.repeat(20_000)}`;

test.each([
  ['a string', () => TEXT],
  ['a Buffer that is part of a larger one', () => Buffer.from(`xx${TEXT}`).subarray(2)],
  ['an ArrayBuffer', () => BYTES.buffer],
  ['a File', () => new File([BYTES], 'sales.csv')],
  ['a web stream', () => new Blob([BYTES]).stream()],
  ['a Node stream', () => Readable.from([BYTES.subarray(0, 13), BYTES.subarray(13)])],
  ['strings that split a character', () => Readable.from(TEXT.split(''))],
  ['a Request', () => new Request('http://localhost/', { method: 'POST', body: TEXT })],
  ['a Response', () => new Response(BYTES)],
  ['gzip of several members', () => Buffer.concat([gzipSync(BYTES.subarray(0, 13)), gzipSync(BYTES.subarray(13))])],
  ['UTF-16 with no mark', () => inChunks(Buffer.from(TEXT, 'utf16le'), 1)],
])('reads %s', async (_, input) => {
  expect(await parse.toArray(input())).toEqual(RECORDS);
});

test('refuses what is not CSV', async () => {
  expect(() => parse(5 as never)).toThrow(TypeError);
  await expect(parse.toArray(Readable.from([{}]))).rejects.toThrow(TypeError);
  const workbook = Buffer.from('PK\x03\x04[Content_Types].xml');
  await expect(parse.toArray(workbook)).rejects.toMatchObject({
    name: 'CsvError',
    code: 'UNSUPPORTED_FORMAT',
  });
  await expect(parse.toArray(new Response('<!doctype html>\n<p>Sign in'))).rejects.toThrow('HTML');
});

describe('charset', () => {
  // Guessing would take these bytes for windows-1252.
  const czech = iconv.encode('name\nHračky\n', 'windows-1250');
  const type = 'text/csv; charset="windows-1250"';

  test('comes from the option, else from the media type', async () => {
    const records = [{ name: 'Hračky' }];
    expect(await parse.toArray(new Response(czech, { headers: { 'content-type': type } }))).toEqual(records);
    expect(await parse.toArray(new Blob([czech], { type }))).toEqual(records);
    expect(await parse.toArray(new Blob([czech], { type: 'text/csv;charset=utf-8' }), { charset: 'cp1250' })).toEqual(
      records,
    );
  });

  test('yields to a byte-order mark, and does not apply to strings', async () => {
    expect(await parse.toArray(Buffer.from(`\ufeff${TEXT}`), { charset: 'latin1' })).toEqual(RECORDS);
    expect(await parse.toArray(TEXT, { charset: 'latin1' })).toEqual(RECORDS);
  });

  test.each([
    ['windows-1252', 'Men’s Café'],
    ['shift_jis', 'おもちゃ'],
  ])('switches late to %s after ASCII', async (charset, name) => {
    const records = await parse.toArray(inChunks(iconv.encode(`${ASCII}${name},7\n`, charset), 999));
    expect(records).toHaveLength(20_001);
    expect(records.at(-1)).toEqual({ name, sum: '7' });
  });

  test('cannot switch after UTF-8, and names the option', async () => {
    const mixed = Buffer.concat([BYTES, Buffer.from('Thé,7\n', 'latin1')]);
    await expect(parse.toArray(mixed)).rejects.toMatchObject({
      code: 'WRONG_CHARSET',
      line: 3,
      message: expect.stringContaining('charset'),
    });
    expect((await parse.toArray(mixed, { charset: 'utf-8' }))[1]?.name).toBe('Th\ufffd');
  });
});

describe('compression', () => {
  const CODINGS: [string, Buffer][] = [
    ['gzip', gzipSync(BYTES)],
    ['deflate', deflateSync(BYTES)],
    ['deflate', deflateRawSync(BYTES)],
    ['br', brotliCompressSync(BYTES)],
    ['gzip, br', brotliCompressSync(gzipSync(BYTES))],
  ];

  test.each(CODINGS)('Content-Encoding %s is undone once, whether or not fetch did it', async (coding, body) => {
    const headers = { 'content-encoding': coding };
    expect(await parse.toArray(new Request('http://localhost/', { method: 'POST', body, headers }))).toEqual(RECORDS);

    const server = createServer((_, response) => response.writeHead(200, headers).end(body)).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    expect(await parse.toArray(await fetch(url))).toEqual(RECORDS);
    expect(await parse.toArray(new Response((await fetch(url)).body, { headers }))).toEqual(RECORDS);
  });

  test('follows the option', async () => {
    expect(await parse.toArray(deflateRawSync(BYTES), { decompression: 'deflate-raw' })).toEqual(RECORDS);
  });

  test.each([
    ['CORRUPT_FILE', gzipSync(ASCII).subarray(0, -9), {}],
    ['CORRUPT_FILE', BYTES, { decompression: 'gzip' as const }],
    ['LIMIT_EXCEEDED', gzipSync(ASCII), { maxUnpackedBytes: 1000 }],
    ['UNSUPPORTED_FORMAT', new Response(Uint8Array.of(1, 2), { headers: { 'content-encoding': 'compress' } }), {}],
  ])('fails with %s', async (code, input, options) => {
    await expect(parse.toArray(input, options)).rejects.toMatchObject({ name: 'CsvError', code });
  });
});
