import { DuckDBInstance } from '@duckdb/node-api';
import { FILE, QUESTION, questionSql, runPeer, SHAPE } from './peer.ts';

const SALES = '"Number of Sales"';
const european = SHAPE === 'european';
const types = [SALES, ...(QUESTION === 'pivot' ? ['"Unit Price"', '"Tax"'] : [])].map(
  (name) => `${name}: 'DECIMAL(18,2)'`,
);
const sql = questionSql(
  FILE.endsWith('.parquet')
    ? 'read_parquet($file)'
    : `read_csv($file, ${european ? "delim = ';', dateformat = '%d.%m.%Y'" : `types = {${types}}`})`,
  european ? `replace(replace(rtrim(${SALES}, ' €'), '.', ''), ',', '.')::DECIMAL(18,2)` : SALES,
);

const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

await runPeer(async () => {
  const [groups, total] = (await connection.runAndReadAll(sql, { file: FILE })).getRows().flat().map(String);
  return { groups: Number(groups), total: Number(total) };
});
