// Holds the engine's answers equal to DuckDB's, which are worked out in its decimal type.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { sourceOf } from '@tallyline/csv';
import { analyse } from '@tallyline/engine';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { scratchFolder } from '../support/index.ts';
import { decimal, files, optionsOf, questions, sqlOf } from './generate.ts';

const SAMPLING = { seed: 20_240_229, unbiased: true };
const limits = { maxGroups: 1_000_000, maxUnpackedBytes: 1 << 30 };
const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
const duck = await instance.connect();
afterAll(() => instance.closeSync());

const folder = scratchFolder();
const paths = fc.sample(files, { ...SAMPLING, numRuns: 6 }).map((text, index) => {
  writeFileSync(join(folder, `${index}.csv`), text);
  return join(folder, `${index}.csv`);
});

/** `figure / divisor`, rounded half to even at 10 places. DuckDB's own `avg` is a double. */
function divided(figure: string, divisor: number) {
  const [whole, fraction = ''] = figure.replace('-', '').split('.');
  const [units, by] = [BigInt(whole + fraction.padEnd(10, '0')), BigInt(divisor)];
  const [floor, twiceTheRest] = [units / by, 2n * (units % by)];
  const rounded = floor + (twiceTheRest === by ? floor % 2n : BigInt(twiceTheRest > by));
  return decimal(figure.startsWith('-') ? -rounded : rounded, 10);
}

async function duckAnswer(question) {
  const groups = (await duck.runAndReadAll(sqlOf(question))).getRowObjectsJS();
  return groups.map(({ figures, counts, ...group }) => ({
    ...group,
    values: figures.map(
      (figure, index) => figure && divided(figure, question.measures[index].fn === 'mean' ? counts[index] : 1),
    ),
  }));
}

const inOrder = (rows) =>
  rows.map(({ keys, period = null, rows, values }) => JSON.stringify([keys, period, rows, values])).sort();

const asked = fc
  .sample(questions, { ...SAMPLING, numRuns: 120 })
  .map((question, index) => ({ question, index, options: optionsOf(question), path: paths[index % paths.length] }));

test.each(asked)('question $index', async ({ question, options, path }) => {
  await duck.run('CREATE OR REPLACE TABLE sales AS FROM read_csv($path, header = true, all_varchar = true)', { path });
  const expected = await duckAnswer({ ...question, period: undefined });
  const result = await analyse(sourceOf(readFileSync(path)), { options, limits }).catch((error) => error);
  const shown = JSON.stringify(options);

  // `exclude` may leave out all that `filters` keeps.
  if (expected.length === 0 && result instanceof Error)
    return expect(result, shown).toHaveProperty('code', 'NO_VALID_ROWS');
  if (result instanceof Error) throw result;
  expect(inOrder([...result.rows()]), shown).toEqual(inOrder(expected));
  if (question.period) expect(inOrder([...result.trend()]), shown).toEqual(inOrder(await duckAnswer(question)));
});
