import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { workbookFiles, workbookOf, zipOf } from '../../packages/formats/src/testing/workbook.ts';
import { type Env, runTallyline, scratchFolder } from '../support/index.ts';

const MIB = 1 << 20;
const MAX_RESIDENT_MB = 400;
const HEADER = 'Department,Date,Sales\n';
const ROWS = 'Toys,2024-03-25,1\n';

/** Runs `tallyline sum` with a small heap. The test's own timeout is the cap on time. */
async function sum(bytes: Uint8Array | string, env: Env = {}) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'upload'), bytes);
  writeFileSync(
    join(cwd, 'peak.cjs'),
    "process.on('exit', () => console.error(require('fs').readFileSync('/proc/self/status', 'utf8')));",
  );
  const NODE_OPTIONS = '--max-old-space-size=200 --require ./peak.cjs';
  const { stdout, stderr } = await runTallyline(['sum', '--json', 'upload'], { cwd, env: { NODE_OPTIONS, ...env } });
  expect(stdout, stderr).not.toBe('');
  expect(Number(/VmHWM:\s*(\d+)/.exec(stderr)?.[1]) / 1000).toBeLessThan(MAX_RESIDENT_MB);
  return JSON.parse(stdout);
}

/** `head`, then `mebibytes` of `filler`, in a gzip file a thousandth of the size. */
const bomb = (head: string, filler: string, mebibytes: number) =>
  Buffer.concat([gzipSync(head), ...Array(mebibytes).fill(gzipSync(filler.repeat(MIB / filler.length)))]);

const text = (index: number) => `<c t="s"><v>${index}</v></c>`;
const NAMES = ['Department', 'Sales', 'Toys'].map((name) => `<t>${name}</t>`);
const sheetOf = (rows: string, strings: string[] = []) => ({
  sheets: { Sales: `<row>${text(0)}${text(1)}</row>${rows}` },
  strings: [...NAMES, ...strings],
});
const sale = (rest = '') => `<row>${text(2)}<c><v>1</v></c>${rest}</row>`;

const XML_2003 = '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>';

function odsOf(rowAttribute: string, cellAttribute: string) {
  const row = `<table-row ${rowAttribute}><table-cell ${cellAttribute}><p>1</p></table-cell></table-row>`;
  return zipOf({ 'META-INF/manifest.xml': '', 'content.xml': `<spreadsheet><table>${row}</table></spreadsheet>` });
}

describe.runIf(existsSync('/proc/self/status'))(`within ${MAX_RESIDENT_MB} MB`, () => {
  test.each<[string, () => Uint8Array | string, RegExp, Env?]>([
    ['a first line that never ends', () => bomb('', 'x', 2000), /Line 1: .*longer than/],
    ['a late line that never ends', () => bomb(HEADER + ROWS.repeat(100_000), 'x', 2000), /Line 100002.*longer than/],
    [
      'a line that never ends, past the sample',
      () => bomb(HEADER + ROWS.repeat(1_000_000), 'x', 2000),
      /Line 1000002: .*longer than/,
    ],
    ['a quote that never closes on its line', () => bomb(`${HEADER}${ROWS}"`, 'x', 2000), /longer than/],
    ['a line of a million cells', () => HEADER + ROWS + ','.repeat(MIB), /columns/],
    [
      'more departments than MAX_GROUPS',
      () => HEADER + Array.from({ length: 200_000 }, (_, at) => `D${at},,1\n`).join(''),
      /1,000/,
      { MAX_GROUPS: '1000' },
    ],
    ['gzip that unpacks too far', () => bomb(HEADER, ROWS, 2000), /unpacks/, { MAX_UPLOAD_BYTES: `${20 * MIB}` }],
    [
      'a zip that unpacks too far',
      () => zipOf({ 'a.csv': HEADER + ROWS.repeat(100_000) }),
      /unpacks/,
      { MAX_UPLOAD_BYTES: `${MIB}` },
    ],
    [
      'a workbook that unpacks too far',
      () => workbookOf(sheetOf(sale().repeat(50_000))),
      /unpacks/,
      { MAX_UPLOAD_BYTES: `${MIB}` },
    ],
    ['a cell that never ends', () => workbookOf(sheetOf(sale(`<c><v>${'1'.repeat(20 * MIB)}</v></c>`))), /row or text/],
    [
      'too many shared strings',
      () => {
        const strings = Buffer.alloc(130 * (MIB + 16), `<si><t>${'x'.repeat(MIB)}</t></si>`);
        return zipOf({ ...workbookFiles(sheetOf(sale())), 'xl/sharedStrings.xml': strings }, 0);
      },
      /shared strings/,
    ],
    ['a JSON record that never ends', () => bomb('{"a":1}\n{"a":2}\n{"a":"', 'x', 2000), /Record 3 is longer/],
    ['an HTML cell that never ends', () => bomb('<table><tr><td>', 'x', 2000), /a row of over/],
    ['an HTML tag that never ends', () => bomb('<table><tr><td title="', 'x', 2000), /a tag of over/],
    ['HTML elements that never close', () => bomb('<html>', '<em>', 2000), /open at once/],
    ['an XML cell that never ends', () => bomb(`${XML_2003}<Row><Cell><Data>`, 'x', 2000), /row or text/],
    [
      'an .ods row that repeats without end',
      () => odsOf('number-rows-repeated="999999999999"', ''),
      /repeats its rows/,
    ],
    ['an .ods cell that repeats without end', () => odsOf('', 'number-columns-repeated="999999999999"'), /columns/],
    ['too large an .xls file', () => Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex')], 129 * MIB), /128 MiB/],
    ['too large a Parquet footer', () => Buffer.from(`PAR1\x15${' '.repeat(34 * MIB)}\0\0\x10\x02PAR1`), /footer/],
  ])('refuses %s', async (_, file, message, env) => {
    expect(await sum(file(), env)).toMatchObject({
      errorCode: 'LIMIT_EXCEEDED',
      error: expect.stringMatching(message),
    });
  });

  test.each<[string, () => Uint8Array | string, number]>([
    [
      'rows of nearly the longest length',
      () => `Department,Sales,Note\n${`Toys,1,${'x'.repeat(4 * MIB - 8)}\n`.repeat(6)}`,
      6,
    ],
    [
      'rows of the most columns',
      () => `Department,Sales${','.repeat(16_382)}\n${`Toys,1${','.repeat(16_382)}\n`.repeat(1100)}`,
      1100,
    ],
    ['many quotes that never close', () => HEADER + `${ROWS}"${ROWS}`.repeat(50_000), 50_000],
    [
      'sheet rows that each repeat long texts',
      () => workbookOf(sheetOf(sale(text(3).repeat(20)).repeat(1100), [`<t>${'x'.repeat(32_000)}</t>`])),
      1100,
    ],
    [
      'sheet rows that each reach the last column',
      () => workbookOf(sheetOf(sale('<c r="XFD1" t="s"><v>2</v></c>').repeat(1100))),
      1100,
    ],
  ])('reads %s', async (_, file, rowsCounted) => {
    expect(JSON.stringify(await sum(file()))).toContain(`"rowsCounted":${rowsCounted},`);
  });
});
