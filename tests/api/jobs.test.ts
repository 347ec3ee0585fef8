import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal, SALES } from './rig/caller.ts';

describeWith(['redis'], 'jobs that have not run', () => {
  const { start } = useApi();

  test('are listed newest first, in pages, by status or by id', async () => {
    const api = await start();
    const [a, b, c] = [await api.idOf(), await api.idOf(), await api.idOf()];
    await api.cancel(b);
    const list = async (query) => {
      const { jobs, nextCursor } = (await api.get(`/api/jobs?${query}`)).body;
      return { ids: jobs.map(({ id }) => id), nextCursor };
    };
    const first = await list('limit=2');
    expect(first.ids).toEqual([c, b]);
    expect(await list(`limit=2&cursor=${first.nextCursor}`)).toEqual({ ids: [a], nextCursor: null });
    expect((await list('status=pending')).ids).toEqual([c, a]);
    for (const query of [
      'status=pending,cancelled',
      'status=cancelled&status=pending',
      'from=2020-01-01T00:00%2B02:00',
    ]) {
      expect((await list(query)).ids).toEqual([c, b, a]);
    }
    const { createdAt } = await api.job(b);
    const day = new Date(createdAt).toISOString().slice(0, 10);
    expect((await list(`from=${day}&to=${day}`)).ids).toContain(b);
    expect((await list(`to=${createdAt - 1}`)).ids).not.toContain(b);
    expect(await list(`ids=${a},unknown,${c},${a}`)).toEqual({ ids: [a, c], nextCursor: null });
    expect((await list(`ids=${a},${b}&status=cancelled`)).ids).toEqual([b]);
  });

  test.each([
    ['/api/jobs?limit=0', /"limit" must be >= 1/],
    ['/api/jobs?limit=1.5', /"limit" must be a whole number/],
    ['/api/jobs?status=done', /"completed"/],
    ['/api/jobs?from=yesterday', /2024-03-31/],
    ['/api/jobs?to=2024-02-30', /no such day/],
    ['/api/jobs?cursor=x', /nextCursor/],
    [`/api/jobs?ids=${Array(101).fill('x')}`, /Up to 100/],
    ['/api/analysis/x?offset=1&offset=2', /"offset"/],
    ['/api/download/x?part=upload', /"rejects"/],
    ['/api/status/%ff', /url/i],
  ])('%s is refused, and told what would do', async (path, words) => {
    const api = await start();
    expect(await api.get(path)).toMatchObject(refusal(400, 'INVALID_REQUEST', words));
  });

  test('have no result', async () => {
    const api = await start();
    const id = await api.idOf(api.upload(SALES, '?period=year'));
    expect((await api.get(`/api/analysis/${id}`)).body).toMatchObject({
      job: { id, status: 'pending' },
      data: null,
      page: { offset: 0, limit: 10_000, total: 0 },
    });
    for (const path of [`/api/download/${id}`, `/api/analysis/${id}/trend`, `/api/analysis/${id}/rejects`]) {
      expect(await api.get(path)).toMatchObject(refusal(409, 'JOB_NOT_COMPLETED', /pending/));
    }
  });

  test('can be cancelled twice and deleted once, whatever Content-Type a client adds', async () => {
    const api = await start();
    const id = await api.idOf();
    for (const headers of [{}, { 'content-type': 'application/json' }]) {
      expect((await api.send('POST', `/api/jobs/${id}/cancel`, '', headers)).body).toMatchObject({
        status: 'cancelled',
      });
    }
    const remove = () => api.send('DELETE', `/api/analysis/${id}`, '', { 'content-type': 'application/json' });
    expect((await remove()).body).toEqual({ success: true });
    expect(await remove()).toMatchObject(refusal(404, 'JOB_NOT_FOUND'));
    expect(await api.stored()).toEqual([]);
  });
});
