import type { Job } from '@tallyline/contracts';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Serve, startServe, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { Caller, file, refusal, SALES } from './rig/caller.ts';

const MIXED = `${SALES}Games,2023-09-04,-900\nGames,2023-09-05,"n/a, really"\n`;
const names = ({ body }) => body.data.map(({ department }) => department);

describeWith(['redis'], 'a job that has run', () => {
  let serve: Serve;
  let api: Caller;
  let job: Job;
  beforeAll(async () => {
    serve = await startServe({ API_KEYS: 'acme:key' });
    api = new Caller(serve.url).as('key');
    job = await api.ended(await api.idOf(api.form([file(MIXED)], '?period=month', { 'x-request-id': 'traced' })));
  });
  afterAll(() => serve?.stop());

  test('gives its exact totals, sorted, searched and paged', async () => {
    const analysis = (query) => api.get(`/api/analysis/${job.id}?${query}`);
    expect((await analysis('')).body).toMatchObject({
      job: { status: 'completed', progress: 100, metrics: { rowsCounted: 4, rowsSkipped: 1, bytes: MIXED.length } },
      data: [
        { department: 'Books', total: 150.5, totalExact: '150.5', rows: 1, date: '2023-09-02' },
        { department: 'Games', total: -900, totalExact: '-900', rows: 1, date: '2023-09-04' },
        { department: 'Toys', total: 100.25, totalExact: '100.25', rows: 2, date: '2023-09-03' },
      ],
      page: { offset: 0, limit: 10_000, total: 3 },
    });
    expect(names(await analysis('sort=total'))).toEqual(['Games', 'Toys', 'Books']);
    expect(names(await analysis('sort=-total&offset=1&limit=1'))).toEqual(['Toys']);
    expect(names(await analysis('offset=3'))).toEqual([]);
    expect((await analysis('search=O&sort=total&limit=1')).body).toMatchObject({
      data: [{ department: 'Toys' }],
      page: { total: 2 },
    });
    expect(names(await analysis('search=.*'))).toEqual([]);
  });

  test('gives a preview, as does one that failed on its columns, which guess then settles', async () => {
    const preview = async (id) => api.get(`/api/analysis/${id}/preview`);
    expect((await preview(job.id)).body.rows).toHaveLength(5);
    const unclear = file('Order ID,Shop,Units,Takings\n1001,North,3,9.90\n1002,South,1,4.50\n');
    const failed = await api.ended(await api.idOf(api.form([unclear])));
    expect(failed).toMatchObject({ errorCode: 'COLUMN_AMBIGUOUS', choices: [{ candidates: ['Takings', 'Units'] }] });
    expect((await preview(failed.id)).body).toMatchObject({
      columns: [{}, { name: 'Shop', kind: 'text', examples: ['North', 'South'] }, {}, { kind: 'number' }],
      rows: [
        ['1001', 'North', '3', '9.90'],
        ['1002', 'South', '1', '4.50'],
      ],
      suggestions: { keys: ['Shop'], measures: ['Takings', 'Units'] },
    });
    const guessed = await api.ended(await api.idOf(api.form([unclear], '?guess=true')));
    expect(guessed).toMatchObject({
      metrics: { totalExact: '14.4' },
      warnings: [{ code: 'COLUMN_ASSUMED', column: 'Takings' }],
    });
    const report = file('Spring sales\n\nDepartment,Sales\nToys,1\nGames,2\nBooks,?\nPens,4\nTotal,7\n');
    const { lines } = (await preview(await api.idOf(api.form([report], '?exclude={"Department":"Pens"}')))).body;
    expect(lines.map(({ line, role }) => `${line} ${role}`).join()).toBe(
      '1 title,3 header,4 counted,5 counted,6 skipped,7 filtered,8 total',
    );
    const unread = await api.ended(await api.idOf(api.form([file('%PDF-1.7\n')])));
    expect(await preview(unread.id)).toMatchObject({ status: 404, body: { code: 'PART_NOT_FOUND' } });
  });

  test('fails under strict, and says where and what settles it', async () => {
    expect(await api.ended(await api.idOf(api.form([file(MIXED)], '?strict=true')))).toMatchObject({
      errorCode: 'DOUBTFUL',
      error: expect.stringContaining('ROWS_SKIPPED'),
      choices: [{ option: 'maxSkipped', candidates: ['1'] }],
      line: 6,
    });
  });

  test('gives its trend, whole or with the smaller departments folded', async () => {
    const trend = async (query) =>
      (await api.get(`/api/analysis/${job.id}/trend?${query}`)).body.data.map(
        ({ department, period, totalExact }) => `${department}|${period}|${totalExact}`,
      );
    expect(await trend('')).toEqual([
      'Books|2023-09|150.5',
      'Games|2023-09|-900',
      'Toys|2023-08|100',
      'Toys|2023-09|0.25',
    ]);
    expect((await trend('top=1')).sort()).toEqual(['Games|2023-09|-900', '|2023-08|100', '|2023-09|150.75']);
  });

  test('gives its skipped rows', async () => {
    expect((await api.get(`/api/analysis/${job.id}/rejects`)).body).toMatchObject({
      data: [{ line: 6, column: 'Sales', text: expect.stringContaining('n/a, really') }],
      page: { total: 1 },
    });
  });

  test.each([
    ['result', /^Department Name,Total Number of Sales\r?\nBooks,150.5\r?\n/],
    ['rejects', /^line,reason,column,text\r?\n6,/],
    ['trend', /Toys,2023-08,100/],
  ])('redirects to its %s, which opens with no key', async (part, text) => {
    const { status, headers } = await api.get(`/api/download/${job.id}?part=${part}`);
    expect(status).toBe(302);
    const response = await fetch(headers.location);
    expect(response.headers.get('content-disposition')).toMatch(/^attachment; filename=/);
    expect(await response.text()).toMatch(text);
  });

  test('says why a part is missing, and that it is too late to cancel', async () => {
    const { id, rejectsUrl } = await api.ended(await api.idOf());
    expect(rejectsUrl).toBeUndefined();
    expect(await api.get(`/api/download/${id}?part=rejects`)).toMatchObject(refusal(404, 'PART_NOT_FOUND', /skipped/));
    expect(await api.get(`/api/analysis/${id}/trend`)).toMatchObject(refusal(404, 'PART_NOT_FOUND', /period/));
    expect(await api.cancel(id)).toMatchObject(refusal(409, 'JOB_ENDED', /completed/));
  });

  test('has a link that is refused once changed, and dead once the job is deleted', async () => {
    const { id, downloadUrl } = await api.ended(await api.idOf());
    const anyone = new Caller(serve.url);
    const path = downloadUrl.slice(serve.url.length);
    const { body } = await anyone.get(path);
    expect((await anyone.send('HEAD', path)).headers['content-length']).toBe(String(body.length));
    for (const changed of [path.replace(id, job.id), path.replace(/=(\d{9,})/, '=9$1'), path.split('?')[0]]) {
      expect(await anyone.get(changed)).toMatchObject(refusal(403, 'LINK_INVALID'));
    }
    await api.send('DELETE', `/api/analysis/${id}`);
    expect(await anyone.get(path)).toMatchObject(refusal(404, 'JOB_NOT_FOUND'));
  });

  test('keeps its title as text, out of paths and headers', async () => {
    const title = '../../<b>"Größe"\r\nSet-Cookie: a=b\0\ud800';
    const rows = { title, data: [{ department: 'Toys', sales: 1 }] };
    const ended = await api.ended(await api.idOf(api.post('/api/upload/json', rows)));
    expect(ended.title).toBe(title);
    const { status, headers } = await fetch(ended.downloadUrl);
    expect([status, headers.get('set-cookie')]).toEqual([200, null]);
  });

  test('can be reported on, and a large report downloads whole to a client that waits', async () => {
    const rows = Array.from({ length: 300_000 }, (_, n) => `${n % 3 ? 'Toys' : 'Books'},2023-08-01,${n}`);
    const sourceJobId = await api.idOf(api.upload(`Department,Date,Sales\n${rows.join('\n')}\n`));
    const options = { filters: { Department: 'toys' } };
    const report = await api.ended(
      await api.idOf(api.post('/api/reports/csv', { sourceJobId, kind: 'rows', options })),
    );
    expect((await api.get(`/api/analysis/${report.id}`)).body).toMatchObject({ job: { kind: 'rows' }, data: null });
    const response = await fetch(report.downloadUrl);
    await api.ended(sourceJobId);
    const lines = (await response.text()).trimEnd().split(/\r?\n/).slice(1);
    expect(lines.join() === rows.filter((row) => row.startsWith('Toys')).join()).toBe(true);
  });

  test('can be settled by a report, when it failed as ambiguous', async () => {
    const failed = await api.ended(await api.idOf(api.upload('Department;Sales\nToys;1.234\n')));
    expect(failed).toMatchObject({ errorCode: 'NUMBER_AMBIGUOUS', choices: [{ option: 'decimal' }] });
    const again = { sourceJobId: failed.id, kind: 'totals', options: { decimal: ',' } };
    expect((await api.ended(await api.idOf(api.post('/api/reports/csv', again)))).metrics.totalExact).toBe('1234');
  });

  test('totals rows sent as JSON exactly, with no warning', async () => {
    const data = [0.1, 0.2, 1.234, 1e21, '12345678901234567890.01'].map((sales) => ({ department: 'toys', sales }));
    const ended = await api.ended(await api.idOf(api.post('/api/upload/json', { data })));
    expect(ended).toMatchObject({ warnings: [], metrics: { totalExact: '1012345678901234567891.544' } });
    expect(await (await fetch(ended.downloadUrl)).text()).toMatch(/^Department Name,Total Number of Sales/);
  });

  test("is in the processor's log under the id of the request that made it", async () => {
    const traced = () => serve.logs.filter(({ requestId, jobId }) => requestId === 'traced' && jobId === job.id);
    await until('a line from the processor', () => traced().some(({ msg }) => msg !== 'Request'));
    expect(traced()).toContainEqual(expect.objectContaining({ route: '/api/upload' }));
  });
});
