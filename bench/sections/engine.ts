import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Speeds, speedChart } from '../chart.ts';
import { FOLDER } from '../files.ts';
import { race } from '../measure.ts';
import { queryEngine } from '../peers.ts';
import { startUp } from '../programs.ts';
import { allQuestions } from '../questions.ts';
import { megabytes, speed, table, times } from '../report.ts';

export async function engine(): Promise<void> {
  const row = table('One thread', 'file', 'size', 'Tallyline', 'ClickHouse', 'DuckDB', 'Polars', 'against the fastest');
  const chart: Speeds[] = [];
  for await (const question of allQuestions()) {
    const { start, whole, ...peers } = await race({
      start: await startUp(),
      whole: () => question.time(),
      ClickHouse: () => queryEngine('clickhouse', question),
      DuckDB: () => queryEngine('duckdb', question),
      Polars: () => queryEngine('polars', question),
    });
    const { bytes } = question.file;
    const all = Object.entries({ Tallyline: whole - start, ...peers });
    const ratio = Math.min(...Object.values(peers)) / (whole - start);
    row(question.label, megabytes(bytes), ...all.map(([, time]) => speed(bytes, time)), times(ratio));
    chart.push({
      label: question.name,
      speeds: Object.fromEntries(all.map(([name, time]) => [name, bytes / time / 1000])),
    });
  }
  writeFileSync(join(FOLDER, 'speed.svg'), speedChart(chart));
}
