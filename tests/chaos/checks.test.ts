import { openStore } from '@tallyline/storage';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/index.ts';
import { surveyStore } from './audit-store.ts';
import { planOrders } from './orders.ts';
import { Witness } from './witness.ts';

const pending = { id: 'job', status: 'pending' };
const completed = (run) => ({ id: 'job', status: 'completed', downloadUrl: `http://store/${run}.csv?signed` });
const LATER = Number.MAX_SAFE_INTEGER;

test.each([
  ['an ending that is taken back', (witness) => witness.saw(pending, LATER), /and then was pending/],
  ['a second ending', (witness) => witness.saw(completed('b'), 0), /and then was completed.*b\.csv/],
  ['a job that vanishes', (witness) => witness.missed('job'), /not found/],
  [
    'a deleted job that returns',
    (witness) => witness.deleted('job') || witness.saw(completed('a'), LATER),
    /came back/,
  ],
  ['a stream that hangs', (witness) => witness.streamClosed('job', 0, LATER), /hung/],
])('the witness notes %s', (_, act, problem) => {
  const witness = new Witness();
  witness.saw(completed('a'), 0);
  witness.saw(pending, 0);
  witness.streamClosed('job', 0);
  act(witness);
  expect([...witness.problems]).toEqual([expect.stringMatching(problem)]);
});

test('the survey finds all that no ended job needs', async () => {
  const store = await openStore({ kind: 'directory', path: scratchFolder() });
  const strays = ['claims/a/lost', 'jobs/a/1/beaten.table', 'jobs/a/1/scratch/plan', 'jobs/a/2/upload'];
  for (const key of [...strays, 'claims/a/held', 'jobs/a/1/won.table', 'jobs/a/3/manifest.json'])
    await store.put(key, '{}');
  await store.put('jobs/a/1/manifest.json', '{"idempotency":{"claim":"claims/a/held"}}');
  await store.put('jobs/a/1/ending.json', '{"output":{"run":"won","parts":[]}}');
  expect(await surveyStore(store)).toEqual({
    ids: ['1', '3'],
    strays: [...strays, 'jobs/a/3/ (a job with no ending)'],
  });
});

test('a seed fixes the orders and their files', () => {
  const planned = (seed) => JSON.stringify(planOrders(seed, 5).map((order) => [order, order.makeFile().expected]));
  expect(planned(1)).toBe(planned(1));
  expect(planned(1)).not.toBe(planned(2));
});
