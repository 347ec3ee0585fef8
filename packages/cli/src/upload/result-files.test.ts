import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tallyline } from '@tallyline/client';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../tests/support/index.ts';
import { startSite } from '../../../../tests/support/site.ts';
import { saveResults } from './result-files.ts';

async function saveAfterCuts(cuts: number, folder: string) {
  const { url } = await startSite((response, _, count) =>
    count > cuts ? response.end('whole') : response.write('wh', () => setTimeout(() => response.destroy(), 50)),
  );
  return saveResults(new Tallyline({ url }), { id: 'j1', options: {} }, join(folder, 'sales'));
}

test("downloads again after a cut, and removes an earlier run's rejects", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'sales.rejects.csv'), 'old');
  const [path] = await saveAfterCuts(2, folder);
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['sales.totals.csv'], 'whole']);
});

test('leaves no part of a result that it could not get whole', async () => {
  const folder = scratchFolder();
  await expect(saveAfterCuts(Infinity, folder)).rejects.toThrow('cut short');
  expect(readdirSync(folder)).toEqual([]);
});
