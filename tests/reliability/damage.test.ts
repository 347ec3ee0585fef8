import { gzipSync } from 'node:zlib';
import { verifyJobs } from '@tallyline/jobs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Cluster, startCluster } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { apiAt, objectsOf, sales, TINY } from './scene.ts';

const flip = (bytes, at = bytes.length >> 1) => bytes.fill(bytes[at] ^ 1, at, at + 1);
const HARMS = { altered: flip, cut: (bytes) => bytes.subarray(0, bytes.length >> 1), missing: () => undefined };
const DEPARTMENTS = { bytes: `Department,Sales\n${Array.from({ length: 900 }, (_, at) => `Shop ${at},1\n`).join('')}` };

for (const store of ['directory', 's3']) {
  describeWith(store === 's3' ? ['redis', 's3'] : ['redis'], `damage on the ${store} store`, () => {
    let cluster: Cluster;
    let api: ReturnType<typeof apiAt>;
    beforeAll(async () => {
      cluster = await startCluster({ store, env: { SHARD_BYTES: '1MiB' } });
      api = apiAt(cluster.url);
    });
    afterAll(() => cluster?.stop());

    async function completed(file, headers = {}) {
      const id = await api.upload(file, '', headers);
      expect(await api.ended(id)).toMatchObject({ status: 'completed' });
      return id;
    }

    async function harm(prefix, suffix, how) {
      for await (const { key } of cluster.store.list(prefix)) {
        if (!key.endsWith(suffix)) continue;
        const bytes = await cluster.store.get(key);
        const harmed = HARMS[how](Buffer.from(bytes));
        await (harmed ? cluster.store.put(key, harmed) : cluster.store.delete(key));
        return () => cluster.store.put(key, bytes);
      }
      throw new Error(`Nothing in ${prefix} ends with ${suffix}`);
    }
    const folder = (id) => `jobs/default/${id}/`;
    const forget = (id) => cluster.redis.command('DEL', `tallyline:job:default/${id}`);
    const failure = (id) => ({ status: 'failed', errorCode: 'STORE_DAMAGED', error: expect.stringContaining(id) });

    async function expectRefusal(url, id) {
      const reply = await fetch(new URL(url, cluster.url));
      expect([reply.status, await reply.json()]).toMatchObject([
        500,
        { code: 'STORE_DAMAGED', error: expect.stringContaining(id) },
      ]);
    }

    test.each([
      ['altered', 'small', () => sales('narrow', 1000)],
      ['altered', 'sharded', () => sales('narrow', 100_000)],
      ['altered', 'packed', async () => ({ bytes: gzipSync((await sales('narrow', 5000)).bytes) })],
      ['cut', 'sharded', () => sales('narrow', 100_000)],
      ['missing', 'small', () => sales('narrow', 1000)],
    ])('an upload that is %s (%s) fails a report by name', async (how, _, make) => {
      const id = await completed(await make());
      await harm(folder(id), 'upload', how);
      expect(await api.ended(await api.report({ sourceJobId: id, kind: 'totals' }))).toMatchObject(failure(id));
    });

    test.each(Object.keys(HARMS))('a result that is %s is neither downloaded nor paged', async (how) => {
      const id = await completed(DEPARTMENTS);
      await Promise.all(['result.csv', 'table'].map((name) => harm(folder(id), name, how)));
      await expectRefusal(`/api/download/${id}`, id);
      await expectRefusal(`/api/analysis/${id}`, id);
      if (store === 'directory') await expectRefusal((await api.job(id)).downloadUrl, id);
      await api.delete(id);
    });

    test.each([
      ['ending.json', 'cut'],
      ['ending.json', 'altered'],
      ['manifest.json', 'cut'],
      ['manifest.json', 'altered'],
    ])('a job whose %s is %s is listed as failed, and can be deleted', async (name, how) => {
      const key = { 'idempotency-key': `${name} ${how}` };
      const [id, other] = [await completed(TINY, key), await completed(TINY)];
      await harm(folder(id), name, how);
      await forget(id);
      expect((await api.json('/jobs?limit=2')).jobs).toMatchObject([{ id: other, status: 'completed' }, failure(id)]);
      await expectRefusal(`/api/download/${id}`, id);
      await api.delete(id);
      expect(await objectsOf(cluster.store, id)).toEqual([]);
      expect(await api.upload(TINY, '', key)).not.toBe(id);
    });

    test('a job is whole again once its record is restored, and `verify` says so', async () => {
      const id = await completed(DEPARTMENTS);
      const damage = async () => {
        for await (const found of verifyJobs(cluster.store)) if (found.job.id === id) return found.damage ?? 'none';
      };
      for (const name of ['upload', 'table', 'result.csv', 'ending.json']) {
        const restore = await harm(folder(id), name, 'altered');
        expect(await damage()).toContain(`${name} fails its checksum`);
        await restore();
      }
      expect(await damage()).toBe('none');
    });

    test('an altered piece of a resumable upload fails its job', async () => {
      const tus = (url, method, headers, body) =>
        fetch(new URL(url, cluster.url), {
          method,
          body,
          headers: { 'tus-resumable': '1.0.0', 'content-type': 'application/offset+octet-stream', ...headers },
        });
      const begun = await tus(
        '/api/upload/resumable',
        'POST',
        { 'upload-length': TINY.bytes.length },
        TINY.bytes.slice(0, 30),
      );
      await harm('resumable/', '999999999999999', 'altered');
      const ended = await tus(begun.headers.get('location'), 'PATCH', { 'upload-offset': 30 }, TINY.bytes.slice(30));
      const id = ended.headers.get('tallyline-job-id');
      expect(await api.ended(id)).toMatchObject(failure(id));
    });
  });
}
