import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { field, file, refusal, SALES } from './rig/caller.ts';

const KEY = { 'idempotency-key': 'monday/../1' };
const conflict = refusal(409, 'IDEMPOTENCY_CONFLICT');

describeWith(['redis'], 'Idempotency-Key', () => {
  const suite = useApi();

  test('gives the same job however the same file and options are sent, even after Redis is emptied', async () => {
    const api = await suite.start();
    const first = await api.upload(SALES, '?period=year&sum=Sales', KEY);
    expect(first.headers['idempotent-replayed']).toBeUndefined();
    const before = await api.stored();
    await suite.redis.command('FLUSHALL');
    for (const again of [
      await api.form([field('sum', 'Sales'), file(), field('period', 'year')], '', KEY),
      await api.upload(gzipSync(SALES), '?sum=Sales&period=year', { ...KEY, 'content-encoding': 'gzip' }),
    ]) {
      expect(again).toMatchObject({ status: 202, body: first.body, headers: { 'idempotent-replayed': 'true' } });
    }
    expect(await api.stored()).toEqual(before);
  });

  test('gives one job to requests that race on two replicas', async () => {
    const one = await suite.start();
    const other = await suite.replica({ DATA_DIR: one.settings.dataDir });
    const racing = Array.from({ length: 12 }, (_, n) => one.idOf([one, other][n % 2].upload(SALES, '', KEY)));
    expect(new Set(await Promise.all(racing)).size).toBe(1);
    expect((await one.get('/api/jobs')).body.jobs).toHaveLength(1);
  });

  test('is a conflict with another file of the same size, or other options', async () => {
    const api = await suite.start();
    await api.upload(SALES, '', KEY);
    const before = await api.stored();
    expect(await api.upload(SALES.replace('100', '101'), '', KEY)).toMatchObject(conflict);
    expect(await api.upload(SALES, '?period=year', KEY)).toMatchObject(conflict);
    expect(await api.stored()).toEqual(before);
  });

  test('holds for rows and for reports', async () => {
    const api = await suite.start();
    const sourceJobId = await api.idOf();
    for (const [path, body, changed] of [
      ['/api/upload/json', { data: [{ department: 'a', sales: 1 }] }, { data: [{ department: 'a', sales: 2 }] }],
      ['/api/reports/csv', { sourceJobId, kind: 'rows' }, { sourceJobId, kind: 'totals' }],
    ]) {
      const send = (json) => api.post(path, json, { 'idempotency-key': path });
      expect(await api.idOf(send(body))).toBe(await api.idOf(send(body)));
      expect(await send(changed)).toMatchObject(conflict);
    }
  });

  test('is not used up by a refused request', async () => {
    const api = await suite.start();
    expect((await api.upload('', '', KEY)).status).toBe(400);
    expect((await api.upload(SALES, '', KEY)).status).toBe(202);
  });

  test.each(['', 'x'.repeat(256)])('must be of a sensible length', async (key) => {
    const api = await suite.start();
    expect(await api.upload(SALES, '', { 'idempotency-key': key })).toMatchObject(
      refusal(400, 'INVALID_REQUEST', /255/),
    );
  });
});
