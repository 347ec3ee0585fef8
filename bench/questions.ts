import { deepStrictEqual } from 'node:assert';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { type SalesFile, salesFile } from './files.ts';
import { isChosen } from './measure.ts';
import { checkedSum, sum } from './programs.ts';

export interface Question {
  name: string;
  label: string;
  file: SalesFile;
  /** `total` is the sum and latest date by department. `pivot` has two keys and five measures. */
  kind: 'total' | 'pivot';
  /** How many rows the answer has. */
  groups: number;
  /** Times `tallyline sum`, of this build by default, and checks its result. */
  time(program?: string): Promise<number>;
}

const ROWS = { narrow: 20e6, wide: 4e6, european: 10e6, many: 20e6, gappy: 10e6, orders: 3e6 };
const PIVOT_KEYS = ['Department Name', 'Region'];
const PIVOT_MEASURES = [
  'sum("Number of Sales")',
  'sum(Tax)',
  'sum(Quantity * "Unit Price")',
  'mean("Number of Sales")',
  'max("Number of Sales")',
];

/** The total of each shape of file. */
export async function* totalQuestions(): AsyncGenerator<Question> {
  for (const name of (Object.keys(ROWS) as (keyof typeof ROWS)[]).filter(isChosen)) {
    const file = await salesFile(name, ROWS[name]);
    const time = async (program?: string): Promise<number> => (await checkedSum(file, { program })).time;
    yield { name, label: file.label, file, kind: 'total', groups: Object.keys(file.totals).length, time };
  }
}

export async function* allQuestions(): AsyncGenerator<Question> {
  yield* totalQuestions();
  if (!isChosen('pivot')) return;
  const file = await salesFile('orders', ROWS.orders);
  const expected = await pivotLines(file.path);
  const flags = [
    ...PIVOT_KEYS.flatMap((key) => ['--key', key]),
    ...PIVOT_MEASURES.flatMap((each) => ['--measure', each]),
  ];
  const time = async (program?: string): Promise<number> => {
    const run = await sum(file.path, { flags, program });
    deepStrictEqual(run.csv.trimEnd().split('\n').slice(1).sort(), expected);
    return run.time;
  };
  yield {
    name: 'pivot',
    label: '`orders`, two keys and five measures',
    file,
    kind: 'pivot',
    groups: expected.length,
    time,
  };
}

/** The pivot's exact lines of CSV, sorted, worked out in whole cents with none of Tallyline's code. */
async function pivotLines(path: string): Promise<string[]> {
  const groups = new Map<string, { rows: number; sales: number; tax: number; product: number; largest: number }>();
  for await (const line of createInterface(createReadStream(path))) {
    if (!line.startsWith('#')) continue;
    const cells = line.split(',');
    const key = cells.slice(3, 5).join();
    const [quantity = 0, price = 0, sales = 0, tax = 0] = cells
      .slice(-6, -2)
      .map((cell) => Number(cell.replace('.', '')));
    const group = groups.get(key) ?? { rows: 0, sales: 0, tax: 0, product: 0, largest: 0 };
    groups.set(key, group);
    group.rows++;
    group.sales += sales;
    group.tax += tax;
    group.product += quantity * price;
    group.largest = Math.max(group.largest, sales);
  }
  return Array.from(groups, ([key, { rows, sales, tax, product, largest }]) =>
    [key, dollars(sales), dollars(tax), dollars(product), dollars(sales, rows), dollars(largest)].join(),
  ).sort();
}

/** `cents / divisor` in dollars, rounded half to even at 10 places. */
function dollars(cents: number, divisor = 1): string {
  const [scaled, by] = [BigInt(cents) * 10n ** 8n, BigInt(divisor)];
  const [floor, twiceTheRest] = [scaled / by, 2n * (scaled % by)];
  const rounded = floor + (twiceTheRest === by ? floor % 2n : BigInt(twiceTheRest > by));
  return String(rounded)
    .padStart(11, '0')
    .replace(/\d{10}$/, '.$&')
    .replace(/\.?0*$/, '');
}
