import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { file, refusal, SALES } from './rig/caller.ts';

const API_KEYS = 'acme:old-key,acme:new-key,globex:key-of-globex';
const TUS = { 'tus-resumable': '1.0.0' };

const tokenOf = async (caller, limits = {}) => (await caller.post('/api/tokens', limits)).body.token;

describeWith(['redis'], 'a token', () => {
  const { start, replica } = useApi();

  test("uploads for its key's tenant, on any replica, until that key is removed", async () => {
    const api = await start({ API_KEYS });
    const { body } = await api.as('old-key').send('POST', '/api/tokens');
    expect(body.expiresAt - Date.now()).toBeGreaterThan(3_000_000);
    expect(atob(body.token.slice(4).split('.')[0])).not.toContain('old-key');
    const id = await api.idOf((await replica({ API_KEYS, DATA_DIR: api.settings.dataDir })).as(body.token).upload());
    expect((await api.as('new-key').get('/api/jobs')).body.jobs).toMatchObject([{ id }]);

    const rotated = await replica({ API_KEYS: 'acme:new-key' });
    expect(await rotated.as(body.token).upload()).toMatchObject(refusal(401, 'UNAUTHORIZED', /removed/));
  });

  test('expires, and cannot be changed or signed for another tenant', async () => {
    const api = await start({ API_KEYS });
    const [text, signature] = (await tokenOf(api.as('old-key'), { maxBytes: 1 })).split('.');
    const claims = JSON.parse(Buffer.from(text.slice(4), 'base64url').toString());
    const longer = `tlt_${Buffer.from(JSON.stringify({ ...claims, maxBytes: 1e9 })).toString('base64url')}`;
    const byGlobex = createHmac('sha256', 'key-of-globex').update(longer).digest('base64url');
    for (const token of [`${longer}.${signature}`, `${longer}.${byGlobex}`]) {
      expect(await api.as(token).upload()).toMatchObject(refusal(401, 'UNAUTHORIZED'));
    }

    const brief = api.as(await tokenOf(api.as('old-key'), { expiresInSeconds: 1 }));
    await until('it to expire', async () => /expired/.test((await brief.get('/api/jobs/none')).body.error));
    for (const limits of [{ expiresInSeconds: 86_401 }, { maxBytes: 0 }, { maxbytes: 5 }]) {
      expect(await api.as('old-key').post('/api/tokens', limits)).toMatchObject(refusal(400, 'INVALID_REQUEST'));
    }
  });

  test.each([{ API_KEYS }, {}])('keeps to maxBytes on every way in, under %j', async (env) => {
    const api = await start(env);
    const page = api.as(await tokenOf(api.as('old-key'), { maxBytes: SALES.length }));
    const more = `${SALES}\n`;
    const refused = [
      page.upload(more),
      page.form([file(more)]),
      page.post('/api/upload/json', { data: Array(20).fill({ department: 'Toys', sales: 1 }) }),
      page.send('POST', '/api/upload/resumable', undefined, { ...TUS, 'upload-length': more.length }),
    ];
    for (const reply of refused) expect(await reply).toMatchObject(refusal(413, 'UPLOAD_TOO_LARGE', /token/));
    expect((await page.upload()).status).toBe(202);
  });

  test("reaches no other job through an idempotency key or a list, and cannot use the tenant's webhooks", async () => {
    const api = await start({ API_KEYS, WEBHOOK_SECRETS: 'whsec_AAAA', OUTBOUND_ALLOW_HOSTS: '127.0.0.1' });
    const acme = api.as('old-key');
    const [one, two] = [api.as(await tokenOf(acme)), api.as(await tokenOf(acme))];
    const ids = [];
    for (const caller of [acme, one, two, one]) {
      ids.push(await api.idOf(caller.upload(SALES, '', { 'idempotency-key': 'monday' })));
    }
    expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 1, 2, 1]);
    expect((await one.get(`/api/jobs?ids=${ids}`)).body.jobs).toMatchObject([{ id: ids[1] }]);
    expect(await one.get('/api/jobs')).toMatchObject(refusal(403, 'FORBIDDEN'));
    expect(await one.upload(SALES, `?callbackUrl=${api.url}`)).toMatchObject(refusal(403, 'FORBIDDEN'));
  });
});
