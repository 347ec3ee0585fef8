import { runPeer } from './peer.ts';

process.env.POLARS_MAX_THREADS = '1';
const { default: pl } = await import('nodejs-polars');

const [name, date, sales] = [pl.col('Department Name'), pl.col('Date'), pl.col('Number of Sales')];

await runPeer(
  (shape, file) => {
    const european = shape === 'european';
    const amount = european
      ? sales.str.replace(' €', '', true).str.replace('.', '', true).str.replace(',', '.', true).cast(pl.Float64)
      : sales;
    // ISO dates sort as text, which is faster than parsing them.
    const day = european ? date.str.strptime(pl.Date, '%d.%m.%Y') : date;
    return pl
      .scanCSV(file, { sep: european ? ';' : ',' })
      .groupBy(name)
      .agg(amount.sum(), day.max())
      .collect();
  },
  (frame) => frame.rows().map(([department, total]) => [String(department), Number(total)]),
);
