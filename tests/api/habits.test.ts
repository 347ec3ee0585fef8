import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { field, file, refusal, SALES } from './rig/caller.ts';

describeWith(['redis'], "other clients' habits", () => {
  const { start } = useApi();

  test('a PUT, as from curl -T, is an upload, named by its path', async () => {
    const api = await start();
    const put = async (path) => api.job(await api.idOf(api.send('PUT', path, SALES)));
    expect(await put('/api/upload?period=month')).toMatchObject({ title: 'Untitled', options: { period: 'month' } });
    const named = await put('/api/upload/caf%C3%A9%20sales.csv');
    expect([named.title, String(await api.uploadOf(named.id))]).toEqual(['café sales.csv', SALES]);
    expect(await api.send('PUT', '/api/upload/json', '{}')).toMatchObject(refusal(404, 'NOT_FOUND', /POST/));
  });

  test('Content-Disposition names a raw upload, unless a title does', async () => {
    const api = await start();
    const titleOf = async (header, query = '') =>
      (await api.job(await api.idOf(api.upload(SALES, query, { 'content-disposition': header })))).title;
    const titles = {
      'attachment; filename="Q3 sales.csv"': 'Q3 sales.csv',
      'filename=sales.csv': 'sales.csv',
      'attachment; filename="x.csv"; filename*=UTF-8\'\'%E5%A3%B2%E4%B8%8A.csv': '売上.csv',
      'attachment; filename="../up/sales.csv"': 'sales.csv',
      'attachment;; =': 'Untitled',
    };
    for (const [header, title] of Object.entries(titles)) expect(await titleOf(header)).toBe(title);
    expect(await titleOf('attachment; filename=a.csv', '?title=Mine')).toBe('Mine');
  });

  test("Python's True and False are booleans, and a JSON null is an absent value", async () => {
    const api = await start();
    const jobOf = async (replying) => api.job(await api.idOf(replying));
    const python = await jobOf(api.form([field('bom', 'False'), file()], '?header=True&title=True'));
    expect([python.title, python.options]).toEqual(['True', { header: true, bom: false }]);

    const data = [{ department: 'Toys', sales: 1 }];
    for (const options of [null, { from: null, title: null }]) {
      expect((await jobOf(api.post('/api/upload/json', { title: null, data, options }))).title).toBe('Entered rows');
      const report = await jobOf(api.post('/api/reports/csv', { sourceJobId: python.id, kind: 'rows', options }));
      expect(report.options).toEqual(python.options);
    }
    expect((await jobOf(api.form([field('options', '{"to":null}'), file()]))).options).toEqual({});
    expect(await api.post('/api/upload/json', { data: null })).toMatchObject(refusal(400, 'INVALID_REQUEST', /data/));
  });

  test('metadata comes back as it was sent, within its limits', async () => {
    const api = await start();
    const send = (metadata) => api.upload(SALES, `?metadata=${encodeURIComponent(JSON.stringify(metadata))}`);
    const metadata = { order: '007', 'näme\n': '<b>', empty: '' };
    const id = await api.idOf(send(metadata));
    const { body } = await api.get(`/api/jobs/${id}`);
    expect([body.metadata, body.options, body.startedAt, body.endedAt]).toEqual([metadata, {}, undefined, undefined]);
    const cancelled = (await api.cancel(id)).body;
    expect([cancelled.startedAt, cancelled.endedAt >= body.createdAt]).toEqual([undefined, true]);

    const pairs = (count) => Object.fromEntries(Array.from({ length: count }, (_, at) => [at, 'x']));
    expect((await send(pairs(20))).status).toBe(202);
    for (const wrong of [pairs(21), { a: 1 }, { a: 'x'.repeat(1001) }, { ['k'.repeat(201)]: 'x' }, ['a']]) {
      expect(await send(wrong)).toMatchObject(refusal(400, 'INVALID_OPTION', /metadata/));
    }
  });
});
