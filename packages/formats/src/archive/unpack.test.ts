import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { Source } from '@tallyline/csv';
import { collect } from '@tallyline/csv';
import { borrowing } from '@tallyline/csv/testing';
import { describe, expect, test } from 'vitest';
import { tableWorkbook, zipOf } from '../testing/workbook.ts';
import { unpack } from './unpack.ts';

const TEXT = 'Department,Sales\nToys,5\nBooks,7\n';
const LARGE = Buffer.from(randomBytes(1 << 20).toString('hex'));
const ROOMY = { maxUnpackedBytes: 1 << 30 };

const read = async (bytes: Uint8Array, container: 'gzip' | 'zip', chunkBytes = 1 << 16, options = ROOMY) =>
  Buffer.from(await collect(unpack(borrowing(bytes, chunkBytes), container, options))).toString();

describe.each([
  ['gzip', (bytes: Uint8Array | string) => gzipSync(bytes)],
  ['zip', (bytes: Uint8Array | string) => zipOf({ 'sales.csv': bytes })],
] as const)('%s', (container, pack) => {
  test.each([1, 7, 4096])('unpacks from chunks of %i', async (chunkBytes) => {
    expect(await read(pack(TEXT), container, chunkBytes)).toBe(TEXT);
    expect(await read(pack(''), container, chunkBytes)).toBe('');
  });

  test('is corrupt when cut off anywhere', async () => {
    const whole = pack(TEXT);
    for (let length = 4; length < whole.length; length++) {
      await expect(read(whole.subarray(0, length), container)).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
    }
  });

  test('never gives other text when one byte is changed', async () => {
    const whole = pack(TEXT);
    for (let at = 0; at < whole.length; at++) {
      const changed = Uint8Array.from(whole, (byte, index) => (index === at ? byte ^ 0x14 : byte));
      const outcome = await read(changed, container).catch((error) => error.name);
      expect([TEXT, 'JobError']).toContain(outcome);
    }
  });

  test('unpacks up to the limit and not a byte more', async () => {
    expect(await read(pack(TEXT), container, 99, { maxUnpackedBytes: TEXT.length })).toBe(TEXT);
    await expect(read(pack(TEXT), container, 99, { maxUnpackedBytes: TEXT.length - 1 })).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
  });

  test('checks what is inside', async () => {
    await expect(read(pack('%PDF-1.7\n'), container, 1)).rejects.toThrow(/inside the g?zip archive is a PDF/);
    await expect(read(pack(tableWorkbook([['a']])), container)).rejects.toThrow(/workbook or another archive/);
  });

  test("passes on the source's own error", async () => {
    const failure = Object.assign(new Error('The store is down'), { code: 'Z_BUF_ERROR' });
    const whole = borrowing(pack(LARGE), 1 << 16);
    const source: Source = {
      size: whole.size,
      async *read(start, end) {
        for await (const chunk of whole.read(start, end)) {
          yield chunk;
          if (end - start > 1 << 19) throw failure;
        }
      },
    };
    await expect(collect(unpack(source, container, ROOMY))).rejects.toBe(failure);
  });

  test('reads little ahead, and closes the source when the consumer stops', async () => {
    const source = borrowing(pack(LARGE), 1 << 16);
    let progress = 0;
    for await (const _ of unpack(source, container, { ...ROOMY, onProgress: (bytes) => (progress = bytes) })) break;
    expect(source.open).toBe(0);
    expect(progress).toBeGreaterThan(0);
    expect(progress).toBeLessThan(source.size / 2);
  });

  test('stops with what onProgress throws', async () => {
    const stop = new Error('Cancelled');
    const onProgress = () => {
      throw stop;
    };
    await expect(collect(unpack(borrowing(pack(TEXT), 9), container, { ...ROOMY, onProgress }))).rejects.toBe(stop);
  });
});

describe.each([1, 5, 4096])('gzip members, in chunks of %i', (chunkBytes) => {
  const joined = (...parts: Uint8Array[]) => read(Buffer.concat(parts), 'gzip', chunkBytes);
  const [first, second, zeros] = [gzipSync('a,1\n'), gzipSync('b,2\n'), new Uint8Array(20)];

  test('are all read, with padding after the last', async () => {
    expect(await joined(first, gzipSync(''), second, zeros)).toBe('a,1\nb,2\n');
  });

  test('are never dropped in silence', async () => {
    await expect(joined(first, zeros, second)).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
    await expect(joined(first, second.subarray(0, 1))).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
    await expect(joined(first, Buffer.from('b,2\n'))).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
  });
});

describe('a zip', () => {
  test('may hold folders, notes and what operating systems leave', async () => {
    const clutter = { 'q1/': '', '__MACOSX/q1/._sales.csv': 'x', 'q1/.DS_Store': 'x', 'README.txt': 'x' };
    expect(await read(zipOf({ ...clutter, 'q1/sales.csv': TEXT }, 0), 'zip')).toBe(TEXT);
  });

  test('is not unpacked as one text if it has several files, or none', async () => {
    await expect(read(zipOf({ 'a.csv': TEXT, 'b.csv': TEXT }), 'zip')).rejects.toThrow('2 files');
    await expect(read(zipOf({}), 'zip')).rejects.toThrow('no data file');
  });

  test.each([
    ['a password', 8, 1, /password/],
    ['Deflate64', 10, 9, /Deflate64/],
    ['a size that understates it', 24, 3, /checksum/],
  ])('is refused with %s', async (_, field, value, message) => {
    const bytes = Buffer.from(zipOf({ 'sales.csv': TEXT }));
    bytes.writeUInt16LE(value, bytes.indexOf('PK\x01\x02') + field);
    await expect(read(bytes, 'zip')).rejects.toThrow(message);
  });

  test('may be Zip64', async () => {
    // Made by `zip -X -fz`.
    const bytes = Buffer.from(
      'UEsDBC0AAAAAANZ7lV1SHgG1//////////8FABQAcy5jc3YBABAABAAAAAAAAAAEAAAAAAAAAGEsMQpQSwECHgMtAAAAAADWe5VdUh4BtQQAAAD/////BQAMAAAAAAABAAAApIEAAAAAcy5jc3YBAAgABAAAAAAAAABQSwYGLAAAAAAAAAAeAy0AAAAAAAAAAAABAAAAAAAAAAEAAAAAAAAAPwAAAAAAAAA7AAAAAAAAAFBLBgcAAAAAegAAAAAAAAABAAAAUEsFBgAAAAABAAEAPwAAAP////8AAA==',
      'base64',
    );
    expect(await read(bytes, 'zip')).toBe('a,1\n');
  });
});
