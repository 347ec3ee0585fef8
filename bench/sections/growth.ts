import { ok } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableWorkbook } from '../../packages/formats/src/testing/workbook.ts';
import { checkResult, FOLDER, type SalesFile, salesFile } from '../files.ts';
import { median, ROUNDS, race } from '../measure.ts';
import { checkedSum, startUp, sum } from '../programs.ts';
import { megabytes, ms, table, times } from '../report.ts';

type Row = ReturnType<typeof table>;

/** How `tallyline sum` fares with more threads, more options and more data. Times are less its start-up. */
export async function growth(): Promise<void> {
  const row = table('Threads, options and size', 'what', 'figure', 'against', 'ratio');
  const { start } = await race({ start: await startUp() });

  for (const narrow of [await salesFile('narrow', 20e6), await salesFile('narrow', 100e6)]) {
    const onThreads = (threads: number) => async () => (await checkedSum(narrow, { threads })).time - start;
    const { one, two } = await race({ one: onThreads(1), two: onThreads(2) });
    row(`two threads against one, ${narrow.label}`, ms(two), ms(one), times(one / two));
  }

  await options(row, start);

  const [small, large] = [
    await typical(await salesFile('narrow', 10e6)),
    await typical(await salesFile('narrow', 100e6)),
  ];
  const [short, long] = [small.time - start, large.time - start];
  row(`time, ${large.label}, against a tenth`, ms(long), ms(short), times(long / short));
  row('memory, the same', megabytes(large.peak), megabytes(small.peak), times(large.peak / small.peak));
  const many = await typical(await salesFile('many', 20e6));
  row(`memory, ${many.label}`, megabytes(many.peak), '', '');

  await workbook(row, start);
}

async function options(row: Row, start: number): Promise<void> {
  const wide = await salesFile('wide', 4e6);
  const run =
    (...flags: string[]) =>
    async () => {
      const { time, csv } = await sum(wide.path, { flags });
      ok(csv.split('\n').length > 15, 'every department has a total');
      return time - start;
    };
  const { plain, ...others } = await race({
    plain: run(),
    '`filters` and `from`': run('--filters', '{"Region":["Region 1","Region 2"]}', '--from', '2023-07-01'),
    '`period=week`': run('--period', 'week'),
  });
  for (const [name, time] of Object.entries(others)) {
    row(`speed with ${name} against without, ${wide.label}`, ms(time), ms(plain), times(plain / time));
  }
}

async function workbook(row: Row, start: number): Promise<void> {
  const file = await salesFile('narrow', 1e6);
  const [header = [], ...rows] = readFileSync(file.path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const path = join(FOLDER, 'narrow.xlsx');
  const cells = rows.map(([name = '', date = '', sales], index) => [
    name,
    new Date(date),
    Number(sales),
    `Order ${index}`,
  ]);
  writeFileSync(path, tableWorkbook([[...header, 'Order'], ...cells]));
  const { time, peak, csv } = await sum(path);
  checkResult(csv, file);
  row(`a workbook of ${file.label}, with an id in each`, `${ms(time - start)}, ${megabytes(peak)}`, '', '');
}

async function typical(file: SalesFile): Promise<{ label: string; time: number; peak: number }> {
  const runs: { time: number; peak: number }[] = [];
  while (runs.length < ROUNDS) runs.push(await checkedSum(file));
  return { label: file.label, time: median(runs.map(({ time }) => time)), peak: median(runs.map(({ peak }) => peak)) };
}
