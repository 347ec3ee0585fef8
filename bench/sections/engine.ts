import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Speeds, speedChart } from '../chart.ts';
import { FOLDER, salesFile } from '../files.ts';
import { race } from '../measure.ts';
import { checkedSum, peer } from '../programs.ts';
import { atLeast, megabytes, speed, table } from '../report.ts';

const FILES = [
  ['narrow', 20e6, 8],
  ['wide', 4e6, 4],
  ['european', 10e6, 8],
  ['many', 20e6, 1.5],
] as const;

export async function engine(): Promise<void> {
  const row = table('One thread', 'file', 'size', 'Tallyline', 'DuckDB', 'Polars', 'against the faster');
  const tiny = await salesFile('narrow', 1, 1);
  const chart: Speeds[] = [];
  for (const [shape, rows, target] of FILES) {
    const file = await salesFile(shape, rows);
    const { start, whole, duckdb, polars } = await race({
      start: async () => (await checkedSum(tiny)).time,
      whole: async () => (await checkedSum(file)).time,
      duckdb: () => peer('duckdb', file),
      polars: () => peer('polars', file),
    });
    const ours = whole - start;
    const speeds = [ours, duckdb, polars].map((time) => speed(file.bytes, time));
    row(file.label, megabytes(file.bytes), ...speeds, atLeast(Math.min(duckdb, polars) / ours, target));
    const rate = (time: number): number => file.bytes / time / 1000;
    chart.push({ label: shape, speeds: { Tallyline: rate(ours), DuckDB: rate(duckdb), Polars: rate(polars) } });
  }
  writeFileSync(join(FOLDER, 'speed.svg'), speedChart(chart));
}
