import { openStore } from '@tallyline/storage';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../tests/support/index.ts';
import { until } from '../../../../tests/support/until.ts';
import { FORMAT } from '../records.ts';
import { gate } from '../testing/rig.ts';
import { JobStore } from './job-store.ts';
import { keyOf, newJobId } from './keys.ts';

test('cleaning up after a job spares its inline upload while a report writes it out', async () => {
  const objects = await openStore({ kind: 'directory', path: scratchFolder() });
  const store = new JobStore(objects);
  const job = { tenant: 'acme', id: newJobId() };
  const upload = { key: keyOf(job, 'upload'), size: 1, inline: 'YQ==' };
  await store.putManifest({ format: FORMAT, ...job, kind: 'totals', options: {}, upload });
  await store.createEnding(job, { format: FORMAT, status: 'cancelled', endedAt: 1, progress: 0 });

  const { open, opened } = gate();
  async function* slowly() {
    yield Buffer.from('a');
    await opened;
  }
  const writing = objects.putStream(upload.key, slowly());
  await until('the write to begin', async () => (await objects.listUnfinished('jobs/').next()).value);
  await store.cleanUp(job);
  open();
  expect(await writing).toBe(1);
});
