import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal, SALES } from './rig/caller.ts';

const API_KEYS = 'acme:a,globex:g';

describeWith(['redis'], 'quotas', () => {
  const { start } = useApi();

  test('a burst gets no more jobs than TENANT_MAX_PENDING_JOBS, and another tenant is not touched', async () => {
    const api = await start({ API_KEYS, TENANT_MAX_PENDING_JOBS: '3' });
    const acme = api.as('a');
    const replies = await Promise.all(Array.from({ length: 12 }, () => acme.upload()));
    const accepted = replies.filter(({ status }) => status === 202);
    expect(accepted.length).toBeLessThanOrEqual(3);
    for (let count = accepted.length; count < 3; count++) await acme.idOf();
    expect(await acme.upload()).toMatchObject({
      ...refusal(429, 'QUOTA_EXCEEDED', /3 unfinished/),
      headers: { 'retry-after': '2' },
    });
    await api.as('g').idOf();
    await acme.cancel(accepted[0].body.jobId);
    await acme.idOf();
    expect((await acme.get('/api/usage')).body).toMatchObject({ jobs: 4, pendingJobs: 3 });
  });

  test('past TENANT_MAX_STORED_BYTES, 413 with or without a declared length, until a job is deleted', async () => {
    const api = await start({ API_KEYS, TENANT_MAX_STORED_BYTES: '15000' });
    const [acme, file] = [api.as('a'), SALES.padEnd(10_000, '\n')];
    const id = await acme.idOf(acme.upload(file));
    const { storedBytes } = (await acme.get('/api/usage')).body;
    expect(storedBytes).toBe((await api.stored()).reduce((sum, { size }) => sum + size, 0));

    const chunked = acme.begin('POST', '/api/upload');
    chunked.sending.end(file);
    const tus = acme.send('POST', '/api/upload/resumable', '', { 'tus-resumable': '1.0.0', 'upload-length': 10_000 });
    for (const reply of [await tus, await acme.upload(file), await chunked.reply()]) {
      expect(reply).toMatchObject(refusal(413, 'QUOTA_EXCEEDED', /15000 stored bytes/));
    }
    await api.as('g').idOf(api.as('g').upload(file));
    await acme.send('DELETE', `/api/analysis/${id}`);
    expect((await acme.get('/api/usage')).body).toEqual({ jobs: 0, pendingJobs: 0, storedBytes: 0 });
    await acme.idOf(acme.upload(file));
  });

  test('a tenant that has filled MAX_PENDING_JOBS leaves another its share', async () => {
    const api = await start({ API_KEYS, MAX_PENDING_JOBS: '4' });
    const statuses = [];
    for (const key of 'aaaaaggg') statuses.push((await api.as(key).upload()).status);
    expect(statuses).toEqual([202, 202, 202, 202, 503, 202, 202, 503]);
  });

  test("JSON bodies that trickle do not hold up another tenant's", async () => {
    const api = await start({ API_KEYS });
    const headers = { 'content-type': 'application/json', 'content-length': 49 << 20 };
    for (let count = 0; count < 4; count++)
      api.as('a').begin('POST', '/api/upload/json', headers).sending.write('{"data":[');
    await expect.poll(() => api.metric('tallyline_uploads_active')).toBe(4);
    await api.as('g').idOf(api.as('g').post('/api/upload/json', { data: [{ department: 'Toys', sales: 1 }] }));
  });
});
