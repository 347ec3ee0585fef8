import { request } from 'node:http';
import { Readable } from 'node:stream';
import { Tallyline } from '@tallyline/client';
import { Upload } from 'tus-js-client';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Cluster, startCluster, startProxy, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { makeSales, resultOf } from './sales.ts';

const MIB = 1024 * 1024;
const PATH = '/api/upload/resumable';
const TUS = { authorization: 'Bearer ann-key', 'tus-resumable': '1.0.0' };
const BYTES = { 'content-type': 'application/offset+octet-stream' };
const large = makeSales(24 * MIB);
const small = makeSales(1000);

let cluster: Cluster;
let client: Tallyline;

function useCluster(store) {
  beforeAll(async () => {
    const env = { API_KEYS: 'ann:ann-key,bob:bob-key', MAX_UPLOAD_BYTES: String(100 * MIB) };
    cluster = await startCluster({ store, env, ingest: 2 });
    client = new Tallyline({ url: cluster.url, apiKey: 'ann-key' });
  }, 120_000);
  afterAll(() => cluster?.stop());
}

const send = (method, path, headers = {}, body?) =>
  fetch(cluster.url + path, { method, headers: { ...TUS, ...headers }, body, duplex: 'half' });
const post = (headers = {}, body?) => send('POST', PATH, { 'upload-length': small.file.length, ...headers }, body);
const create = async (headers?) => (await post(headers)).headers.get('location');
const patch = (path, offset, body, headers?) =>
  send('PATCH', path, { ...BYTES, 'upload-offset': offset, ...headers }, body);
const offsetOf = async (path) => Number((await send('HEAD', path)).headers.get('upload-offset'));
const refusalOf = async (response) => [response.status, (await response.json()).code];

async function storedFor(path) {
  const keys = [];
  for await (const { key } of cluster.store.list(`resumable/ann/${path.split('/').at(-1)}/`)) keys.push(key);
  return keys;
}

async function proxyTo(url) {
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.stop());
  return proxy;
}

const replicaWith = (metric, least) =>
  until(`a replica whose ${metric} is ${least}`, async () => {
    for (const replica of cluster.ingest) {
      const metrics = await (await fetch(`${replica.url}/metrics`)).text();
      if (Number(new RegExp(`^${metric} (.+)`, 'm').exec(metrics)?.[1]) >= least) return replica;
    }
  });

function startTus(file, options) {
  let upload: Upload;
  const jobId = new Promise<string>((resolve, onError) => {
    const onSuccess = ({ lastResponse }) => resolve(lastResponse.getHeader('tallyline-job-id'));
    const headers = { authorization: TUS.authorization };
    upload = new Upload(file, { headers, retryDelays: Array(600).fill(100), onSuccess, onError, ...options });
    upload.start();
  });
  return { jobId, path: () => new URL(upload.url).pathname };
}

for (const store of ['s3', 'directory']) {
  describeWith(store === 's3' ? ['redis', 's3'] : ['redis'], `resumable uploads on ${store}`, () => {
    useCluster(store);

    test('tus-js-client finishes after a cut connection and a killed replica, with exact totals', async () => {
      const proxy = await proxyTo(cluster.url);
      proxy.hangAfter(3 * MIB, 'up');
      const metadata = { filename: 'Café.csv', filetype: 'text/csv', period: 'year' };
      const upload = startTus(large.file, { endpoint: proxy.url + PATH, metadata });
      await replicaWith('tallyline_upload_bytes_total', 2.9 * MIB);
      proxy.refuse();
      await until('what came before the cut to be stored', async () => (await offsetOf(upload.path())) > 0);
      proxy.restore();
      proxy.hangAfter(12 * MIB, 'up');
      await until('more to be stored', async () => (await offsetOf(upload.path())) > 10 * MIB);
      const busy = await replicaWith('tallyline_uploads_active', 1);
      await busy.kill();
      const kept = await offsetOf(upload.path());
      const before = proxy.bytes.up;
      proxy.cut();
      proxy.restore();

      const id = await upload.jobId;
      expect(await resultOf(client, id)).toBe(large.result);
      expect(await client.job(id)).toMatchObject({ title: 'Café.csv', options: { period: 'year' } });
      expect(proxy.bytes.up - before).toBeLessThan(large.file.length - kept + MIB);
      expect(await storedFor(upload.path())).toEqual([expect.stringMatching(/upload\.json$/)]);
      await busy.start();
    }, 120_000);

    test('of requests that race on two replicas, the bytes of one are kept', async () => {
      const path = await create();
      const halves = [300, 400, 500, 600].map((end) => small.file.subarray(0, end));
      const replies = await Promise.all(halves.map((half) => patch(path, 0, half)));
      const offset = await offsetOf(path);
      for (const reply of replies) {
        if (reply.ok) expect(reply.headers.get('upload-offset')).toBe(String(offset));
        else expect(await refusalOf(reply)).toEqual([409, 'OFFSET_CONFLICT']);
      }
      const last = await patch(path, offset, small.file.subarray(offset));
      expect(await resultOf(client, last.headers.get('tallyline-job-id'))).toBe(small.result);
    });

    test('a terminated upload, and a deleted job, leave nothing', async () => {
      const [dropped, finished] = [await create(), await create()];
      await patch(dropped, 0, 'Depart');
      expect((await send('DELETE', dropped)).status).toBe(204);
      const id = (await patch(finished, 0, small.file)).headers.get('tallyline-job-id');
      expect(await refusalOf(await send('DELETE', finished))).toEqual([400, 'INVALID_REQUEST']);
      await client.delete(id);
      expect([await storedFor(dropped), await storedFor(finished)]).toEqual([[], []]);
      expect((await send('HEAD', finished)).status).toBe(404);
    });
  });
}

describeWith(['redis'], 'resumable uploads', () => {
  useCluster('directory');

  test("another tenant's upload does not exist", async () => {
    const path = await create({ 'idempotency-key': 'shared' });
    const bob = { authorization: 'Bearer bob-key' };
    const replies = [await send('HEAD', path, bob), await patch(path, 0, 'x', bob), await send('DELETE', path, bob)];
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 404]);
    await patch(await create({ ...bob, 'idempotency-key': 'shared' }), 0, 'x', bob);
    expect((await send('HEAD', path)).headers.get('upload-offset')).toBe('0');
  });

  test('an idempotency key gives the same upload and the same job, and fits no other', async () => {
    const key = { 'idempotency-key': 'again' };
    const first = await post({ ...key, ...BYTES }, small.file);
    const id = first.headers.get('tallyline-job-id');
    expect(await resultOf(client, id)).toBe(small.result);
    await cluster.redis.command('FLUSHALL');
    const second = await post({ ...key, ...BYTES }, small.file);
    const head = await send('HEAD', second.headers.get('location'));
    expect([second, head].map(({ headers }) => headers.get('tallyline-job-id'))).toEqual([id, id]);
    for (const other of [{ 'upload-length': 5 }, { 'upload-metadata': `period ${btoa('day')}` }]) {
      expect(await refusalOf(await post({ ...key, ...other }))).toEqual([409, 'IDEMPOTENCY_CONFLICT']);
    }
  });

  test('an upload whose last bytes were stored just before a crash gets its one job at the next HEAD', async () => {
    const path = await create();
    const [record] = await storedFor(path);
    // It is made an upload of format 1, whose pieces have no checksums.
    const { crc32: _, ...fields } = JSON.parse(String(await cluster.store.get(record)));
    await cluster.store.put(record, JSON.stringify({ ...fields, format: 1 }));
    await cluster.store.put(record.replace('upload.json', `${fields.pieces}/999999999999999`), small.file);
    const heads = await Promise.all([1, 2, 3, 4].map(() => send('HEAD', path)));
    const ids = new Set(heads.map(({ headers }) => headers.get('tallyline-job-id')));
    expect(ids.size).toBe(1);
    expect(await resultOf(client, [...ids][0])).toBe(small.result);
  });

  test.each([
    [{ 'upload-length': 101 * MIB }, 413, 'UPLOAD_TOO_LARGE'],
    [{ 'upload-length': 0 }, 400, 'EMPTY_UPLOAD'],
    [{ 'upload-length': 'many' }, 400, 'INVALID_REQUEST'],
    [{ 'upload-metadata': `colour ${btoa('red')}` }, 400, 'INVALID_OPTION'],
    [{ 'upload-concat': 'partial' }, 400, 'INVALID_REQUEST'],
    [{ 'tus-resumable': '' }, 412, 'TUS_VERSION'],
    [{ 'tus-resumable': '0.2.2' }, 412, 'TUS_VERSION'],
    [{ authorization: '' }, 401, 'UNAUTHORIZED'],
  ])('a creation with %j is refused', async (headers, ...refusal) => {
    expect(await refusalOf(await post(headers))).toEqual(refusal);
  });

  test('a client that can only POST names its method in X-HTTP-Method-Override', async () => {
    const options = { endpoint: cluster.url + PATH, overridePatchMethod: true, chunkSize: 400, retryDelays: [] };
    expect(await resultOf(client, await startTus(small.file, options).jobId)).toBe(small.result);
    const path = await create();
    const as = (method) => send('POST', path, { 'x-http-method-override': method });
    expect((await as('HEAD')).headers.get('upload-offset')).toBe('0');
    expect(await refusalOf(await as('PUT'))).toEqual([404, 'NOT_FOUND']);
    expect([(await as('DELETE')).status, (await as('HEAD')).status]).toEqual([204, 404]);
  });

  test('a PATCH of another type gets a 415', async () => {
    const refused = await patch(await create(), 0, small.file, { 'content-type': 'text/csv' });
    expect(await refusalOf(refused)).toEqual([415, 'UNSUPPORTED_MEDIA_TYPE']);
  });

  test('a length may be stated again, but not changed', async () => {
    const path = (await send('POST', PATH, { 'upload-defer-length': 1 })).headers.get('location');
    const from = (offset, end, length = small.file.length) =>
      patch(path, offset, small.file.subarray(offset, end), { 'upload-length': length });
    expect((await from(0, 10)).status).toBe(204);
    expect(await refusalOf(await from(10, 20, 20))).toEqual([400, 'INVALID_REQUEST']);
    expect(await resultOf(client, (await from(10)).headers.get('tallyline-job-id'))).toBe(small.result);
  });

  test('a body past the declared length makes no job of its first part', async () => {
    const path = await create();
    for (const body of [Buffer.concat([small.file, small.file]), Readable.from([small.file, small.file])]) {
      expect(await refusalOf(await patch(path, 0, body))).toEqual([413, 'UPLOAD_TOO_LARGE']);
    }
    expect(await offsetOf(path)).toBe(0);
  });

  test('a silent upload gets a 408, and keeps what came', async () => {
    const { url } = await cluster.add('ingest', { UPLOAD_IDLE_TIMEOUT_MS: '1000' });
    const path = await create();
    const status = await new Promise((resolve, reject) => {
      const headers = { ...TUS, ...BYTES, 'upload-offset': 0 };
      const stalled = request(url + path, { method: 'PATCH', headers }, (reply) => resolve(reply.resume().statusCode));
      stalled.on('error', reject).write('Department');
    });
    expect([status, await offsetOf(path)]).toEqual([408, 10]);
  });

  test('takes a stream of unknown length, and options in the query', async () => {
    const options = { endpoint: `${cluster.url + PATH}?title=Piped`, uploadLengthDeferred: true, chunkSize: 400 };
    const id = await startTus(Readable.from([small.file], { objectMode: false }), options).jobId;
    expect(await resultOf(client, id)).toBe(small.result);
    expect((await client.job(id)).title).toBe('Piped');
  });

  test('tallyline/client carries on from the last stored byte', async () => {
    const proxy = await proxyTo(cluster.ingest[0].url);
    proxy.hangAfter(10 * MIB, 'up');
    const title = `title ${Buffer.from('Été').toString('base64')}`;
    const path = await create({
      'idempotency-key': 'cut',
      'upload-length': large.file.length,
      'upload-metadata': title,
    });
    let sentSinceCut: number[];
    const through = new Tallyline({ url: proxy.url, apiKey: 'ann-key', onRetry: () => (sentSinceCut ??= []) });
    const uploading = through.upload(large.file, {
      resumable: true,
      idempotencyKey: 'cut',
      options: { title: 'Été' },
      onProgress: ({ sent }) => sentSinceCut?.push(sent),
    });
    const kept = await until('a piece to be stored', () => offsetOf(path));
    proxy.cut();
    proxy.restore();
    const id = await uploading;
    expect(await resultOf(client, id)).toBe(large.result);
    expect((await client.job(id)).title).toBe('Été');
    expect(Math.min(...sentSinceCut)).toBeGreaterThanOrEqual(kept);
    expect(sentSinceCut.at(-1)).toBe(large.file.length);
  });
});
