import { DuckDBInstance } from '@duckdb/node-api';
import { runPeer } from './peer.ts';

const SALES = '"Number of Sales"';
const EUROPEAN_SALES = `replace(replace(replace(${SALES}, ' €', ''), '.', ''), ',', '.')::DECIMAL(18, 2)`;

const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

await runPeer(
  (shape, file) =>
    connection.run(
      `SELECT "Department Name", sum(${shape === 'european' ? EUROPEAN_SALES : SALES}), max("Date")
       FROM read_csv($file${shape === 'european' ? ", delim = ';', dateformat = '%d.%m.%Y'" : ''}) GROUP BY 1`,
      { file },
    ),
  (result) =>
    Array.from({ length: result.chunkCount }, (_, chunk) => result.getChunk(chunk).getRows())
      .flat()
      .map(([name, total]) => [String(name), Number(String(total))]),
);
