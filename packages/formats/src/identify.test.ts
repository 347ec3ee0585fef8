import { gzipSync } from 'node:zlib';
import { sourceOf } from '@tallyline/csv';
import { expect, test } from 'vitest';
import { identify } from './identify.ts';
import { tableWorkbook, zipOf } from './testing/workbook.ts';

const raw = (text: string) => Buffer.from(text, 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['text', 'CSV', raw('a,b\n1,2\n')],
  ['text', 'nothing', raw('')],
  ['text', 'UTF-16 with no mark', utf16('a\tb\n1\t2\n')],
  ['text', 'cells padded with NUL', raw('name,sum\nToys\0\0\0\0\0\0,5\n')],
  ['text', 'a file padded with NUL', raw('name,sum\nToys,5\n'.padEnd(512, '\0'))],
  ['text', 'a header that begins like a signature', raw('PK,BM,PAR1\n1,2,3\n')],
  ['text', 'bracketed names', raw('[Department],[Sales]\nToys,5\n')],
  ['text', 'a name in angle brackets', raw('<none>,5\nToys,5\n')],
  ['gzip', 'gzip', gzipSync('a,b\n')],
  ['zip', 'a zip', zipOf({ 'sales.csv': 'a,b\n' })],
  ['workbook', 'xlsx', tableWorkbook([['a']])],
  ['workbook', 'xls', raw('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1')],
  ['workbook', 'ods', zipOf({ mimetype: '', 'content.xml': '', 'META-INF/manifest.xml': '' })],
  ['workbook', 'HTML', raw('\r\n<!DOCTYPE html>\n<html>')],
  ['workbook', 'HTML in UTF-16', utf16('\ufeff<table border=1><tr>')],
  ['records', 'Parquet', raw('PAR1\x15\x04')],
  ['records', 'a JSON array', raw('[\n  {"department": "Toys", "sales": 5}\n]')],
  ['records', 'gzipped JSON Lines', gzipSync('\ufeff{"a":1}\n{"a":2}\n')],
  ['text', 'a CSV whose cells hold HTML', raw('<b>Toys</b>,5\n')],
])('finds %s in %s', async (container, _, bytes) => {
  expect(await identify(sourceOf(bytes, 3))).toBe(container);
});

test.each([
  ['PNG', raw('\x89PNG\r\n\x1a\n\0\0\0\rIHDR')],
  ['JPEG', raw('\xff\xd8\xff\xe0\0\x10JFIF')],
  ['PDF', raw('%PDF-1.7\n')],
  ['7z', raw("7z\xbc\xaf'\x1c")],
  ['tar', raw(`${'sales.csv'.padEnd(257, '\0')}ustar\0`)],
  ['UTF-32', raw('\xff\xfe\0\0a\0\0\0')],
  ['JSON', raw('[["Toys", 5]]')],
  ['XML', raw('<?xml version="1.0"?><orders>')],
  ['.xlsb', zipOf({ 'xl/workbook.bin': '' })],
  ['Word', zipOf({ 'word/document.xml': '' })],
  ['binary data', Uint8Array.from({ length: 2000 }, (_, index) => (index * 197) % 256)],
  ['binary data', new Uint8Array(2000)],
])('refuses %s by name, and says what to do', async (name, bytes) => {
  const error = await identify(sourceOf(bytes)).catch((thrown) => thrown);
  expect(error.code).toBe('UNSUPPORTED_FORMAT');
  expect(error.message).toContain(name);
  expect(error.message).toMatch(/Save|Unpack/);
});
