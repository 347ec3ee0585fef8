import { Session } from 'chdb';
import { FILE, QUESTION, questionSql, runPeer, SHAPE } from './peer.ts';

const SALES = '"Number of Sales"';
const MONEY = 'Decimal(18,2)';
const TYPES: Record<string, [date: string, amount: string]> = {
  narrow: ['Date', 'Int64'],
  many: ['Date', 'Int64'],
  wide: ['Date', MONEY],
  european: ['String', 'String'],
  gappy: ['Nullable(Date)', `Nullable(${MONEY})`],
  orders: ['Nullable(DateTime)', MONEY],
};

const european = SHAPE === 'european';
const [date, amount] = TYPES[SHAPE] ?? [];
const columns = ['"Department Name" String', `Date ${date}`, `${SALES} ${amount}`];
if (QUESTION === 'pivot') columns.push('Region String', 'Quantity Int32', `"Unit Price" ${MONEY}`, `Tax ${MONEY}`);
const sql = questionSql(
  `file('${FILE.replace(/['\\]/g, '\\$&')}', CSVWithNames, '${columns}')`,
  european ? `toDecimal64(replace(replace(replace(${SALES}, ' €', ''), '.', ''), ',', '.'), 2)` : SALES,
);
const settings = `max_threads = 1, max_parsing_threads = 1, date_time_input_format = 'basic',
  format_csv_delimiter = '${european ? ';' : ','}'`;

const session = new Session();
session.query('SELECT 1');

await runPeer(async () => {
  const [groups, total] = session.query(`${sql} SETTINGS ${settings}`, 'TSV').split('\t');
  return { groups: Number(groups), total: Number(total) };
});
session.cleanup();
