// Saves two tables of our own in every format that is read, with the programs that people use, into fixtures/formats.
// Usage: tsx tests/reading/remake-formats.ts. It needs `soffice`, and in PYTHON a Python that has Polars.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';

const scratch = mkdtempSync(join(tmpdir(), 'formats-'));
process.chdir(join(import.meta.dirname, 'fixtures/formats'));

const DEPARTMENTS = ['Toys', 'Café & Bar', '"Home, Garden"', '玩具', '"24"" <Screens>"', '007'];
const sales = Array.from({ length: 60 }, (_, row) => {
  const date = row % 13 === 5 ? '' : new Date(Date.UTC(2023, 11, 1 + 3 * row)).toISOString().slice(0, 10);
  const amount = row === 17 ? '' : ((row * 7919 - 60_000) / (row % 4 ? 100 : 1000)).toString();
  // The notes take more than one record of an .xls file's shared strings.
  const note = `Order ${row} ${(row % 2 ? 'wrapped ' : '包装').repeat(25).trim()}`;
  return [DEPARTMENTS[row % 6], ['North', 'South', 'East', 'West'][row % 4], date, amount, 1 + (row % 5), note].join();
});
writeFileSync('sales.csv', `Department,Region,Date,Sales,Units,Note\n${sales.join('\n')}\n`);

const text = (value: string, more = '') =>
  `<table:table-cell office:value-type="string" ${more}><text:p>${value}</text:p></table:table-cell>`;
const money = (value: number, code: string) =>
  `<table:table-cell table:style-name="${code}" office:value-type="currency" office:currency="${code}" office:value="${value}"/>`;
const formula = (source: string) => `<table:table-cell table:formula="of:=${source}"/>`;
const currency = (code: string, sign: string) =>
  `<number:currency-style style:name="N${code}"><number:currency-symbol>${sign}</number:currency-symbol>` +
  '<number:number number:decimal-places="2" number:min-integer-digits="1"/></number:currency-style>' +
  `<style:style style:name="${code}" style:family="table-cell" style:data-style-name="N${code}"/>`;
const table = (name: string, rows: string[][], more = '') =>
  `<table:table table:name="${name}" ${more}>${rows.map((cells) => `<table:table-row>${cells.join('')}</table:table-row>`).join('')}</table:table>`;
const namespaces = { office: 'office', table: 'table', text: 'text', style: 'style', number: 'datastyle' };
const report = `<?xml version="1.0" encoding="UTF-8"?>
<office:document ${Object.entries(namespaces)
  .map(([prefix, name]) => `xmlns:${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`)
  .join(' ')}
 xmlns:of="urn:oasis:names:tc:opendocument:xmlns:of:1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
<office:automatic-styles>${currency('EUR', '€')}${currency('USD', '$')}
<style:style style:name="unseen" style:family="table"><style:table-properties table:display="false"/></style:style>
</office:automatic-styles><office:body><office:spreadsheet>
${table('March', [
  [text('Department'), text('Item'), text('Sales')],
  [text('Toys', 'table:number-rows-spanned="2"'), text('Kite'), money(10.125, 'EUR')],
  ['<table:covered-table-cell/>', text('Ball'), money(20, 'USD')],
  [formula('&quot;Bo&quot;&amp;&quot;oks&quot;'), text('Atlas'), formula('2*2.5')],
  [text('Books'), text('Novel'), formula('1/0')],
  [text('Total'), '<table:table-cell/>', formula('SUM([.C2:.C4])')],
])}
${table(
  'Old',
  [
    [text('Department'), text('Sales')],
    [text('Toys'), money(9, 'EUR')],
  ],
  'table:style-name="unseen"',
)}
</office:spreadsheet></office:body></office:document>`;
writeFileSync(join(scratch, 'report.fods'), report);

function saveWithLibreOffice(from: string, name: string, filters: string[], ...flags: string[]): void {
  for (const filter of filters) {
    const profile = `-env:UserInstallation=file://${scratch}/profile`;
    execFileSync('soffice', [profile, '--headless', ...flags, '--convert-to', filter, '--outdir', '.', from]);
    const [extension] = filter.split(':');
    renameSync(`${name}.${extension}`, `${name}-libreoffice.${extension}`);
  }
}
const FILTERS = ['xls', 'ods', 'html', 'xml:MS Excel 2003 XML'];
// Commas, quotes and UTF-8, with the first column as text.
saveWithLibreOffice('sales.csv', 'sales', FILTERS, '--infilter=CSV:44,34,76,1,1/2');
saveWithLibreOffice(join(scratch, 'report.fods'), 'report', [...FILTERS, 'xlsx', 'fods']);

const duckdb = await (await DuckDBInstance.create()).connect();
for (const [name, settings] of Object.entries({
  'snappy.parquet': 'COMPRESSION snappy',
  'gzip.parquet': 'COMPRESSION gzip',
  'zstd-v2.parquet': 'COMPRESSION zstd, PARQUET_VERSION v2',
  'lines.jsonl': 'FORMAT json',
  'array.json': 'FORMAT json, ARRAY true',
})) {
  await duckdb.run(
    `COPY (FROM read_csv('sales.csv', types = {Sales: 'DECIMAL(18,3)'})) TO 'sales-duckdb-${name}' (${settings})`,
  );
}

execFileSync(process.env.PYTHON ?? 'python3', [
  '-c',
  `import polars as pl
sales = pl.read_csv('sales.csv', try_parse_dates=True)
sales.write_parquet('sales-polars.parquet', row_group_size=16)
sales.write_ndjson('sales-polars.jsonl')
sales.write_json('sales-polars.json')`,
]);
rmSync(scratch, { recursive: true });
