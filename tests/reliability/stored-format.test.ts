import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder, startCluster, startServe, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { everythingOf } from './everything.ts';
import { apiAt, objectsOf, TINY } from './scene.ts';

// Each fixture is a data folder as a release wrote it, and what that release answered. Add one for each new format with
// freeze.ts, and never change an old one.
const FIXTURES = join(import.meta.dirname, 'fixtures');

describeWith(['redis'], 'a data folder', () => {
  test.each(readdirSync(FIXTURES))('of %s opens whole', async (name) => {
    const DATA_DIR = scratchFolder();
    cpSync(join(FIXTURES, name, 'data'), DATA_DIR, { recursive: true });
    const serve = await startServe({ DATA_DIR, LOG_LEVEL: 'debug', SWEEP_INTERVAL_MS: '50', SWEEP_GRACE_MS: '1000' });
    onTestFinished(() => serve.stop());
    const logged = (message) => serve.logs.filter(({ msg }) => msg === message).length;
    await until('the unfinished job to be run unasked', () => logged('Job completed') === 1);
    await until('two sweeps', () => logged('Swept the store') >= 2);

    const api = apiAt(serve.url);
    const [unfinished, ...ended] = await everythingOf(serve.url);
    expect(ended).toMatchObject(JSON.parse(readFileSync(join(FIXTURES, name, 'replies.json'), 'utf8')));
    await api.expectTotals(unfinished.job.id, TINY);

    const stopped = ended.map(({ job }) => job).filter(({ status }) => status !== 'completed');
    expect((await api.json('/jobs?status=failed,cancelled')).jobs).toEqual(stopped);

    const idOf = (title) => ended.find(({ job }) => job.title === title).job.id;
    expect(await api.upload(TINY, 'title=keyed', { 'idempotency-key': 'fixture' })).toBe(idOf('keyed'));
    const report = await api.report({ sourceJobId: idOf('imported'), kind: 'totals' });
    await api.expectTotals(report, { totals: { Café: '7' } });
  });
});

describeWith(['redis', 's3'], 'a tiny job in a data folder', () => {
  test('takes two writes, and can still be downloaded once they are copied into a bucket', async () => {
    const [folder, bucket] = await Promise.all([startCluster({ store: 'directory' }), startCluster({ processor: 0 })]);
    onTestFinished(() => Promise.all([folder.stop(), bucket.stop()]));
    const [before, after] = [apiAt(folder.url), apiAt(bucket.url)];
    const id = await before.upload(TINY);
    await before.ended(id);
    const csv = 'Department Name,Total Number of Sales\nBooks,2\nToys,4.5\n';
    expect(await before.download(id)).toBe(csv);
    expect(await objectsOf(folder.store, id)).toEqual(['ending.json', 'manifest.json']);

    for await (const { key } of folder.store.list('jobs/')) await bucket.store.put(key, await folder.store.get(key));
    expect(await (await fetch((await after.job(id)).downloadUrl)).text()).toBe(csv);
    expect(await after.download(id)).toBe(csv);
  });
});
