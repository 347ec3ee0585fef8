import { gzipSync } from 'node:zlib';
import { Tallyline } from '@tallyline/client';
import { Webhook } from 'standardwebhooks';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Cluster, startCluster, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { startSite } from '../support/site.ts';
import { makeSales, resultOf } from './sales.ts';

const LIMIT = 3_000_000;
const SECRETS = {
  ann: `whsec_${btoa('the key of ann')}`,
  bob: `whsec_${btoa('the long signing key of bob')}`,
  next: `whsec_${btoa('the key that bob is moving to')}`,
};
const sales = makeSales(2_000_000);

describeWith(['redis'], 'outbound requests', () => {
  let cluster: Cluster;
  let client: Tallyline;
  const as = (tenant) => new Tallyline({ url: cluster.url, apiKey: `${tenant}-key` });
  const failureOf = async (id) => (await client.wait(id).catch((error) => error)).job;

  beforeAll(async () => {
    const env = {
      API_KEYS: 'ann:ann-key,bob:bob-key,cy:cy-key',
      WEBHOOK_SECRETS: `ann:${SECRETS.ann},bob:${SECRETS.bob},bob:${SECRETS.next}`,
      WEBHOOK_RETRY_MS: '100',
      JOB_LOCK_MS: '3000',
      // The same servers under the name localhost are not allowed.
      OUTBOUND_ALLOW_HOSTS: '127.0.0.1',
      MAX_UPLOAD_BYTES: String(LIMIT),
      LOG_LEVEL: 'debug',
    };
    cluster = await startCluster({ store: 'directory', env });
    client = as('ann');
  }, 120_000);
  afterAll(() => cluster?.stop());

  async function restartProcessor() {
    await cluster.processor[0].kill();
    await cluster.processor[0].start();
  }

  describe('a URL import', () => {
    test('shows progress, can be reported on, and keeps the password and query to itself', async () => {
      let finish: () => void;
      const site = await startSite((response) => {
        response.writeHead(200, { 'content-length': sales.file.length }).write(sales.file.subarray(0, 1_500_000));
        finish = () => response.end(sales.file.subarray(1_500_000));
      });
      const id = await client.importUrl(`http://ann:hush@${site.host}/Q3%20sales.csv?token=hush`);
      await until('progress', async () => (await client.job(id)).progress > 0);
      finish();
      expect(await resultOf(client, id)).toBe(sales.result);
      expect(await resultOf(client, await client.report(id, 'totals'))).toBe(sales.result);
      expect(site.visits.map(({ url }) => url)).toEqual(['/Q3%20sales.csv?token=hush']);
      const job = await client.job(id);
      expect(job.title).toBe('Q3 sales.csv');
      expect([JSON.stringify(job), cluster.ingest[0].output, cluster.processor[0].output].join()).not.toContain('hush');
    });

    test('honours charset and Content-Encoding, and the charset option beats the server', async () => {
      const headers = { 'content-type': 'text/csv; charset=windows-1251', 'content-encoding': 'gzip' };
      const file = gzipSync(Buffer.from('Department,Sales\n\xc4\xe0,5\n', 'latin1'));
      const site = await startSite((response) => response.writeHead(200, headers).end(file));
      expect(await resultOf(client, await client.importUrl(site.url))).toContain('Да,5');
      const options = { charset: 'windows-1252' };
      expect(await resultOf(client, await client.importUrl(site.url, { options }))).toContain('Äà,5');
    });

    test.each([
      ['FETCH_FAILED', /answered 403 Forbidden/, (response) => response.writeHead(403).end()],
      ['FETCH_FAILED', /cut the file short/, (response) => response.write(sales.file, () => response.destroy())],
      ['LIMIT_EXCEEDED', /3000000/, (response) => response.writeHead(200, { 'content-length': LIMIT + 1 }).write('a')],
      [
        'LIMIT_EXCEEDED',
        /3000000/,
        (response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(Buffer.alloc(LIMIT + 1))),
      ],
    ])('fails as %s, saying %s', async (errorCode, message, answer) => {
      const site = await startSite(answer);
      const job = await failureOf(await client.importUrl(`${site.url}/a.csv?token=hush`));
      expect(job).toMatchObject({ errorCode, error: expect.stringMatching(message) });
      expect(JSON.stringify(job) + cluster.processor[0].output).not.toContain('hush');
      await expect(client.report(job.id, 'totals')).rejects.toMatchObject({ code: 'SOURCE_UNAVAILABLE' });
    });

    test('never reaches a host that is not allowed', async () => {
      const site = await startSite((response) => response.end(sales.file));
      const job = await failureOf(await client.importUrl(`http://localhost:${site.port}/`));
      expect(job).toMatchObject({ errorCode: 'FETCH_FAILED', error: expect.stringContaining('OUTBOUND_ALLOW_HOSTS') });
      await expect(client.importUrl(`http://[::ffff:127.0.0.1]:${site.port}/`)).rejects.toMatchObject({
        code: 'URL_NOT_ALLOWED',
      });
      expect(site.connections()).toBe(0);
    });

    test('is one job for one idempotency key', async () => {
      const { url } = await startSite((response) => response.end(sales.file));
      const once = { idempotencyKey: 'import' };
      const id = await client.importUrl(url, once);
      expect(await client.importUrl(url, once)).toBe(id);
      await expect(client.importUrl(`${url}/other`, once)).rejects.toMatchObject({ code: 'IDEMPOTENCY_CONFLICT' });
      await client.wait(id);
    });

    test('hangs up when it is cancelled', async () => {
      let closed = false;
      const site = await startSite((response) => response.on('close', () => (closed = true)).write('Department'));
      const id = await client.importUrl(site.url);
      await until('the request', () => site.visits.length);
      expect((await client.cancel(id)).status).toBe('cancelled');
      await until('the connection to close', () => closed);
    });

    test('starts again when its processor is killed', async () => {
      const site = await startSite((response, _, count) => response[count === 1 ? 'write' : 'end'](sales.file));
      const id = await client.importUrl(site.url);
      await until('the request', () => site.visits.length);
      await restartProcessor();
      expect(await resultOf(client, id)).toBe(sales.result);
    });
  });

  describe('a webhook', () => {
    const verified = ({ body, headers }, tenant = 'ann') => new Webhook(SECRETS[tenant]).verify(body, headers);
    const deliveryOf = (id, when) =>
      until('the delivery', async () => {
        const { webhook } = await client.job(id);
        return when(webhook) && webhook;
      });

    test('reaches a receiver that fails three times on the fourth, signed', async () => {
      const site = await startSite((response, _, count) =>
        count === 2 ? response.destroy() : response.writeHead(count < 4 ? 500 : 204).end(),
      );
      const id = await client.upload(sales.file, { options: { callbackUrl: `${site.url}/hook?token=hush` } });
      expect(await deliveryOf(id, ({ state }) => state !== 'pending')).toEqual({ state: 'delivered', attempts: 4 });
      const jobs = site.visits.map((visit) => verified(visit));
      expect(jobs).toMatchObject(Array(4).fill({ id, status: 'completed' }));
      expect(site.visits.map(({ headers }) => headers['webhook-id'])).toEqual(Array(4).fill(id));
      expect(site.visits[3].at - site.visits[2].at).toBeGreaterThanOrEqual(400);
      expect((await fetch(jobs[3].downloadUrl)).status).toBe(200);
      expect(JSON.stringify(await client.job(id)) + cluster.processor[0].output).not.toContain('hush');
    });

    test('is not sent again to a receiver that answers 410', async () => {
      const site = await startSite((response) => response.writeHead(410).end());
      const id = await client.upload('a,1', { options: { callbackUrl: site.url } });
      const delivery = await deliveryOf(id, ({ attempts }) => attempts > 0);
      expect(delivery).toEqual({ state: 'failed', attempts: 1, lastError: expect.stringContaining('410 Gone') });
    });

    test("tells of a failed job too, under its own tenant's secret", async () => {
      const site = await startSite((response) => response.end());
      await as('bob').upload(sales.file, { options: { sum: 'Profit', callbackUrl: site.url } });
      const visit = await until('the webhook', () => site.visits[0]);
      expect(verified(visit, 'bob')).toMatchObject({ status: 'failed', errorCode: 'COLUMN_NOT_FOUND' });
      expect(() => verified(visit, 'ann')).toThrow();
      await expect(as('cy').upload('a,1', { options: { callbackUrl: site.url } })).rejects.toThrow('WEBHOOK_SECRETS');
    });

    test('is signed with both secrets of a tenant that has two', async () => {
      const site = await startSite((response) => response.end());
      const id = await as('bob').upload('a,1', { options: { callbackUrl: site.url } });
      const visit = await until('the webhook', () => site.visits[0]);
      expect([verified(visit, 'bob'), verified(visit, 'next')]).toMatchObject([{ id }, { id }]);
    });

    test('with a short secret is warned of at start, without showing the secret', () => {
      const warnings = cluster.ingest[0].logs.filter(({ msg }) => msg.includes('WEBHOOK_SECRETS'));
      expect(warnings).toMatchObject([{ level: 'warn', msg: expect.stringContaining('for ann') }]);
      expect(cluster.ingest[0].output).not.toContain(SECRETS.ann);
    });

    test('never reaches a host that is not allowed, and the job says why', async () => {
      const site = await startSite((response) => response.end());
      const id = await client.upload(sales.file, { options: { callbackUrl: `http://localhost:${site.port}` } });
      expect((await deliveryOf(id, ({ attempts }) => attempts > 0)).lastError).toContain('is not a public address');
      expect(site.connections()).toBe(0);
      await client.delete(id);
    });

    test('comes again when the processor is killed in mid-delivery and Redis is emptied', async () => {
      const site = await startSite((response, _, count) => count > 1 && response.end());
      const id = await client.upload(sales.file, { options: { callbackUrl: site.url } });
      await until('the first try', () => site.visits.length);
      await cluster.processor[0].kill();
      await cluster.redis.command('FLUSHALL');
      await cluster.processor[0].start();
      await deliveryOf(id, ({ state }) => state === 'delivered');
      expect(verified(site.visits[1])).toMatchObject({ id, status: 'completed' });
    });
  });
});
