import { Readable } from 'node:stream';
import { Upload } from '@tus/utils';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../../tests/support/index.ts';
import { openStore } from '../index.ts';
import { all } from '../testing/bodies.ts';
import { assembleResumable, sweepResumable, TusStore } from './index.ts';

const HOUR = 3_600_000;

async function withUploads(...ids) {
  const store = await openStore({ kind: 'directory', path: scratchFolder() });
  const tus = new TusStore(store, 'Ann');
  for (const id of ids) {
    await tus.create(new Upload({ id, size: 6, offset: 0 }));
    await tus.write(Readable.from([Buffer.from('abc')]), id, 0);
    if (id === 'unfinished') continue;
    await tus.write(Readable.from([Buffer.from('def')]), id, 3);
    await tus.finish(id, async () => id);
  }
  const left = async () => [
    ...new Set((await all(store.list('resumable/=41nn/'))).map(({ key }) => key.split('/')[2])),
  ];
  return { store, tus, left };
}

test('the sweep removes what has expired or lost its job, and never what a job waits for', async () => {
  const { store, left } = await withUploads('deleted', 'past', 'unfinished', 'waiting');
  const stageOf = async (tenant, jobId) => (tenant === 'Ann' ? jobId : 'deleted');
  await sweepResumable(store, stageOf, Date.now() + 24 * HOUR);
  expect(await left()).toEqual(['past', 'unfinished', 'waiting']);
  await Promise.all([1, 2].map(() => sweepResumable(store, stageOf, Date.now() + 26 * HOUR)));
  expect(await left()).toEqual(['waiting']);
});

test('an upload that is created again starts from nothing only once it has expired', async () => {
  const { tus } = await withUploads('unfinished');
  const offsetAfterCreating = async () => {
    await tus.create(new Upload({ id: 'unfinished', size: 6, offset: 0 }));
    return (await tus.getUpload('unfinished')).offset;
  };
  expect(await offsetAfterCreating()).toBe(3);
  vi.setSystemTime(Date.now() + 25 * HOUR);
  onTestFinished(() => void vi.useRealTimers());
  expect(await offsetAfterCreating()).toBe(0);
});

test('joining can be run again after it has removed the pieces', async () => {
  const { store, tus } = await withUploads('whole');
  const target = { key: 'joined', size: 6, signal: new AbortController().signal, onProgress() {} };
  for (const _ of [1, 2]) await assembleResumable(store, { tenant: 'Ann', id: 'whole' }, target);
  expect(String(await store.get('joined'))).toBe('abcdef');
  expect((await tus.getUpload('whole')).offset).toBe(6);
});
