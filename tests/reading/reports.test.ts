// One small file for each kind of fault that was found in real exports. The results in cases.json are model-labelled.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outcome } from './read.ts';

const fixture = (name: string) => readFileSync(join(import.meta.dirname, 'fixtures/reports', name));
const cases = JSON.parse(fixture('cases.json').toString());

/** These end in another of their fair outcomes: names are joined only under `normalize=fold` or `blankNames=fill`. */
const OTHERWISE = {
  'ditto-marks.csv': { warning: 'SIMILAR_NAMES' },
  'full-and-half-width-names.csv': { warning: 'SIMILAR_NAMES' },
  'two-apostrophes.csv': { warning: 'SIMILAR_NAMES' },
  'two-cell-preamble.csv': { totals: { 'Window Cleaning': '6.5', Stamps: '4' } },
};

test.each(cases)('$file', async (each) => {
  const { error, says, warning, quiet, totals, groups, counted, skipped } = OTHERWISE[each.file] ?? each;
  const result = await outcome(fixture(each.file), each.options);
  const { code, message = '', warnings = [], counts } = result;
  expect(code).toBe(error);
  if (says) expect([message, ...warnings.map((one) => one.message)].join(' ')).toMatch(new RegExp(says, 'i'));
  if (warning) expect(warnings.map((one) => one.code)).toContain(warning);
  if (quiet) expect(warnings).toEqual([]);
  if (totals) expect(result.totals).toEqual(totals);
  if (groups) expect(counts.totalDepartments).toBe(groups);
  if (counted !== undefined) expect(counts.rowsCounted).toBe(counted);
  if (skipped !== undefined) expect(counts.rowsSkipped).toBe(skipped);
});
