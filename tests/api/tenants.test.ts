import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal, SALES } from './rig/caller.ts';

const API_KEYS = 'acme:key-of-acme,acme:second-key-of-acme,globex:key-of-globex';
const TUS = { 'tus-resumable': '1.0.0' };

/** Routes that need no key, since they show nothing of any tenant or, for a file, take a signature instead. */
const OPEN = /^\/(docs|openapi\.json$|api\/files\/\*$)/;
/** Routes that name nothing that exists already. A new route must take its place here, or have an `:id`. */
const NAMING_NOTHING = [
  'GET /api/jobs',
  'GET /api/usage',
  'HEAD /api/jobs',
  'HEAD /api/usage',
  'OPTIONS /api/upload/resumable',
  'POST /api/reports/csv',
  'POST /api/tokens',
  'POST /api/upload',
  'POST /api/upload/json',
  'POST /api/upload/resumable',
  'POST /api/upload/url',
  'PUT /api/upload',
  'PUT /api/upload/:name',
];
/** A token may call these, and every route that reads a job or a resumable upload by its `:id`. */
const FOR_TOKENS = /^(\w+ \/api\/upload(?!\/url)|(GET|HEAD) .*:id)/;

const guarded = (api) => api.routes.filter(({ url }) => !OPEN.test(url));

describeWith(['redis'], 'tenants', () => {
  const { start } = useApi();

  test('every route needs a key', async () => {
    const api = await start({ API_KEYS });
    for (const { method, url } of guarded(api)) {
      for (const caller of [api, api.as('key-of-acm'), api.as('acme:key-of-acme')]) {
        const { status, headers } = await caller.send(method, url);
        expect([method, url, status, headers['www-authenticate']]).toEqual([method, url, 401, 'Bearer']);
      }
    }
    expect(await api.get('/%61pi/jobs')).toMatchObject(refusal(401, 'UNAUTHORIZED'));
  });

  test("on every route, another tenant's job or upload is the same 404 as one that never was", async () => {
    const api = await start({ API_KEYS });
    const [acme, globex] = [api.as('key-of-acme'), api.as('key-of-globex')];
    const job = await acme.idOf();
    const begun = await acme.send('POST', '/api/upload/resumable', undefined, { ...TUS, 'upload-length': 9 });
    const upload = begun.headers.location.split('/').at(-1);

    const others = guarded(api).filter(({ url }) => !url.includes(':id'));
    expect(others.map(({ method, url }) => `${method} ${url}`).sort()).toEqual(NAMING_NOTHING);

    const named = guarded(api).filter(({ url }) => url.includes(':id'));
    const attempt = async (caller, { method, url }, change = (id) => id) => {
      const id = change(url.includes('resumable') ? upload : job);
      const headers = { ...TUS, accept: 'application/json', 'upload-offset': 0, 'x-http-method-override': 'PATCH' };
      const type = { 'content-type': 'application/offset+octet-stream' };
      const { status, body } = await caller.send(method, url.replace(':id', id), undefined, { ...headers, ...type });
      return { method, url, status, error: body.error };
    };
    for (const route of named) {
      const unknown = await attempt(globex, route, (id) => id.slice(0, -8) + '0'.repeat(8));
      expect(unknown).toMatchObject({ status: 404 });
      expect(await attempt(globex, route)).toEqual(unknown);
      expect(await attempt(globex, route, (id) => `..%2Facme%2F${id}`)).toEqual(unknown);
    }
    for (const path of [`/api/status/${job}`, `/api/status/${job}?wait=5`]) {
      expect(await globex.get(path)).toMatchObject(refusal(404, 'JOB_NOT_FOUND'));
    }
    expect(await globex.post('/api/reports/csv', { sourceJobId: job, kind: 'rows' })).toMatchObject(
      refusal(404, 'JOB_NOT_FOUND'),
    );
    for (const query of ['', `?ids=${job}`, '?status=pending']) {
      expect((await globex.get(`/api/jobs${query}`)).body.jobs).toEqual([]);
    }

    // The same requests do reach the owner's, with either of its keys, so the 404s were not the walk's own doing.
    expect((await acme.job(job)).status).toBe('pending');
    const deletesLast = named.toSorted((a, b) => Number(a.method === 'DELETE') - Number(b.method === 'DELETE'));
    for (const route of deletesLast) {
      expect(await attempt(api.as('second-key-of-acme'), route)).not.toMatchObject({ status: 404 });
    }
  });

  test('on every route, a token reaches only what it made, or is forbidden', async () => {
    const api = await start({ API_KEYS });
    const acme = api.as('key-of-acme');
    const issue = async () => api.as((await acme.post('/api/tokens', {})).body.token);
    const [page, otherPage] = [await issue(), await issue()];
    async function thingsOf(caller) {
      const begun = await caller.send('POST', '/api/upload/resumable', undefined, { ...TUS, 'upload-length': 9 });
      return { job: await api.idOf(caller.upload()), upload: begun.headers.location.split('/').at(-1) };
    }
    const [own, ...foreign] = [await thingsOf(page), await thingsOf(otherPage), await thingsOf(acme)];
    const headers = {
      ...{ ...TUS, 'upload-offset': 0, 'x-http-method-override': 'PATCH' },
      ...{ accept: 'application/json', 'content-type': 'application/offset+octet-stream' },
    };
    const statusOf = async ({ method, url }, { job, upload }) =>
      (await page.send(method, url.replace(':id', url.includes('resumable') ? upload : job), undefined, headers))
        .status;

    const deletesLast = guarded(api).toSorted((a, b) => Number(a.method === 'DELETE') - Number(b.method === 'DELETE'));
    for (const route of deletesLast) {
      const name = `${route.method} ${route.url}`;
      if (!FOR_TOKENS.test(name)) {
        expect(await statusOf(route, own), name).toBe(403);
        continue;
      }
      expect([401, 403, 404], name).not.toContain(await statusOf(route, own));
      if (name.includes(':id')) for (const things of foreign) expect(await statusOf(route, things), name).toBe(404);
    }
  });

  test('do not share idempotency keys', async () => {
    const api = await start({ API_KEYS });
    const idFor = (key) => api.idOf(api.as(key).upload(SALES, '', { 'idempotency-key': 'monday' }));
    expect(await idFor('key-of-acme')).not.toBe(await idFor('key-of-globex'));
  });

  test('keys, right or wrong, and queries stay out of the log', async () => {
    const api = await start({ API_KEYS });
    await api.as('key-of-acme').upload(SALES, '?title=private');
    await api.as('key-of-nobody').get('/api/jobs');
    await api.get('/api/files/private?signature=private');
    await api.get('/healthz');
    expect(api.logs).toContainEqual(expect.objectContaining({ tenant: 'acme', status: 202 }));
    expect(api.logs).toContainEqual(expect.objectContaining({ status: 403 }));
    expect(JSON.stringify(api.logs)).not.toMatch(/key-of|private/);
  });
});
