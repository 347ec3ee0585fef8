// The same sales in the other formats, each against the peers that are best at it, on one thread.
import { createReadStream, createWriteStream, existsSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { parse } from '../../packages/csv/src/library.ts';
import { type Cell, tableWorkbook } from '../../packages/formats/src/testing/workbook.ts';
import type { Shape } from '../../tests/support/sales.ts';
import { type SalesFile, salesFile, warm } from '../files.ts';
import { isChosen, race } from '../measure.ts';
import { queryEngine } from '../peers.ts';
import { checkedSum, startUp } from '../programs.ts';
import { megabytes, ms, table, times } from '../report.ts';

const PEERS = { clickhouse: 'ClickHouse', duckdb: 'DuckDB', polars: 'Polars' };

interface Format {
  /** The end of its file's name, and for `BENCH_ONLY`, its own. */
  extension: string;
  shape: Shape;
  rows: number;
  peers: (keyof typeof PEERS)[];
  save(csv: string, path: string): Promise<void>;
}

/** As a shop's export has them: numbers and dates stored as such. */
async function saveWorkbook(csv: string, path: string): Promise<void> {
  const typed = (text: string): Cell =>
    /^\d{4}-\d\d-/.test(text) ? new Date(`${text}Z`) : /^[\d.]+$/.test(text) ? Number(text) : text;
  const rows: Cell[][] = [];
  for await (const cells of parse(createReadStream(csv), { header: false })) rows.push(cells.map(typed));
  writeFileSync(path, tableWorkbook(rows));
}

const saveGzip: Format['save'] = (csv, path) => pipeline(createReadStream(csv), createGzip(), createWriteStream(path));

const withDuckDb =
  (settings: string): Format['save'] =>
  async (csv, path) => {
    const connection = await (await DuckDBInstance.create()).connect();
    const rows = `read_csv($csv, types = {"Number of Sales": 'DECIMAL(18,2)'})`;
    await connection.run(`COPY (FROM ${rows}) TO '${path.replaceAll("'", "''")}' (${settings})`, { csv });
  };

const FORMATS: Format[] = [
  { extension: 'xlsx', shape: 'orders', rows: 500e3, peers: ['polars'], save: saveWorkbook },
  { extension: 'csv.gz', shape: 'orders', rows: 3e6, peers: ['clickhouse', 'duckdb', 'polars'], save: saveGzip },
  { extension: 'parquet', shape: 'orders', rows: 3e6, peers: ['duckdb'], save: withDuckDb('FORMAT parquet') },
  { extension: 'parquet', shape: 'narrow', rows: 20e6, peers: ['duckdb'], save: withDuckDb('FORMAT parquet') },
  {
    extension: 'zstd.parquet',
    shape: 'orders',
    rows: 3e6,
    peers: ['duckdb'],
    save: withDuckDb('FORMAT parquet, COMPRESSION zstd'),
  },
  { extension: 'jsonl', shape: 'orders', rows: 500e3, peers: ['polars'], save: withDuckDb('FORMAT json') },
];

/** Made once and kept. */
async function fileOf({ extension, shape, rows, save }: Format): Promise<SalesFile> {
  const csv = await salesFile(shape, rows);
  const path = csv.path.replace(/csv$/, extension);
  if (!existsSync(path)) {
    await save(csv.path, `${path}.part`);
    renameSync(`${path}.part`, path);
  }
  await warm(path);
  return { ...csv, path, bytes: statSync(path).size, label: `${csv.label}, .${extension}` };
}

export async function formats(): Promise<void> {
  const row = table('Other formats', 'file', 'size', 'Tallyline', 'memory', 'peer', 'against the fastest');
  for (const format of FORMATS.filter(({ extension }) => isChosen(extension))) {
    const file = await fileOf(format);
    const question = { file, kind: 'total', groups: Object.keys(file.totals).length } as const;
    let peak = 0;
    const { start, whole, ...peers } = await race({
      start: await startUp(),
      async whole() {
        const run = await checkedSum(file);
        peak = Math.max(peak, run.peak);
        return run.time;
      },
      ...Object.fromEntries(format.peers.map((peer) => [PEERS[peer], () => queryEngine(peer, question)])),
    });
    const others = Object.entries<number>(peers);
    const ratio = Math.min(...others.map(([, time]) => time)) / (whole - start);
    const shown = others.map(([name, time]) => `${name} ${ms(time)}`).join(', ');
    row(file.label, megabytes(file.bytes), ms(whole - start), megabytes(peak), shown, times(ratio));
  }
}
