import { randomBytes } from 'node:crypto';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { FORM, FORM_END, field, file, fileStart, refusal, SALES } from './rig/caller.ts';

describeWith(['redis'], 'an upload', () => {
  const { start } = useApi();

  test('is stored, with its job, before the 202', async () => {
    const api = await start();
    const { status, headers, body } = await api.form([file(SALES, 'août.csv')]);
    expect(status).toBe(202);
    expect(headers.location).toBe(`/api/status/${body.jobId}`);
    expect(String(await api.uploadOf(body.jobId))).toBe(SALES);
    expect(await api.job(body.jobId)).toMatchObject({ title: 'août.csv', status: 'pending', progress: 0 });
  });

  test.each([undefined, 'text/csv', 'text/plain', 'application/json', 'application/x-www-form-urlencoded'])(
    'may be the whole body, as %s',
    async (type) => {
      const api = await start();
      const id = await api.idOf(api.upload(SALES, '', type && { 'content-type': type }));
      expect(String(await api.uploadOf(id))).toBe(SALES);
    },
  );

  test('takes no more of a file name than a title may hold', async () => {
    const api = await start();
    expect((await api.job(await api.idOf(api.form([file(SALES, '🛒'.repeat(999))])))).title).toBe('🛒'.repeat(500));
  });

  test('keeps every byte of a large file that is full of near-boundaries', async () => {
    const api = await start();
    const lure = Buffer.from(`\r\n${FORM_END}`);
    const pieces = Array.from({ length: 30_000 }, (_, n) => [
      lure.subarray(0, n % 24),
      Buffer.from('!'),
      randomBytes(n % 99),
    ]);
    const bytes = Buffer.concat(pieces.flat());
    const form = Buffer.concat([Buffer.from(fileStart()), bytes, lure]);
    for (const replying of [api.upload(bytes), api.upload(form, '', FORM)]) {
      expect((await api.uploadOf(await api.idOf(replying))).equals(bytes)).toBe(true);
    }
  });

  test.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['br', brotliCompressSync],
    ['gzip, BR', (text) => brotliCompressSync(gzipSync(text))],
    ['identity', Buffer.from],
  ])('has its Content-Encoding undone: %s', async (encoding, pack) => {
    const api = await start();
    const text = SALES.repeat(5000);
    const id = await api.idOf(api.upload(pack(text), '', { 'content-encoding': encoding }));
    expect(String(await api.uploadOf(id))).toBe(text);
  });

  test('takes its charset from Content-Type, unless the option is given', async () => {
    const api = await start();
    const optionsOf = async (charset, query = '') => {
      const id = await api.idOf(api.upload(SALES, query, { 'content-type': `text/csv; charset=${charset}` }));
      return (await api.job(id)).options;
    };
    expect(await optionsOf('"windows-1250"')).toEqual({ charset: 'windows-1250' });
    expect(await optionsOf('utf-8', '?charset=gbk')).toEqual({ charset: 'gbk' });
    expect(await optionsOf('binary')).toEqual({});
  });

  test('takes options from the query, from fields before and after the file, and from "options"', async () => {
    const api = await start();
    const parts = [field('sum', 'Sales'), file(), field('title', 'Größe'), field('options', '{"maxSkipped":3}')];
    const query = `?header=true&filters=${encodeURIComponent('{"Department":["Toys"]}')}`;
    const job = await api.job(await api.idOf(api.form(parts, query)));
    expect(job.title).toBe('Größe');
    expect(job.options).toEqual({ sum: 'Sales', maxSkipped: 3, header: true, filters: { Department: ['Toys'] } });
  });

  const gzip = { 'content-encoding': 'gzip' };
  test.each([
    ['an empty body', (api) => api.upload(''), 400, 'EMPTY_UPLOAD', /empty/],
    ['an empty file', (api) => api.form([file('')]), 400, 'EMPTY_UPLOAD', /empty/],
    ['nothing, packed', (api) => api.upload(gzipSync(''), '', gzip), 400, 'EMPTY_UPLOAD', /empty/],
    ['no file', (api) => api.form([field('title', 'x')]), 400, 'FILE_MISSING', /no file/],
    ['an empty form', (api) => api.upload('', '', FORM), 400, 'FILE_MISSING', /no file/],
    ['a path for a file', (api) => api.form([field('file', 'sales.csv')]), 400, 'FILE_MISSING', /file=@/],
    ['another field name', (api) => api.form([file(SALES, 'a.csv', 'csv')]), 400, 'FILE_MISSING', /"file"/],
    ['an empty third file', (api) => api.form([file(), file(), file('', 'c.csv')]), 400, 'EMPTY_UPLOAD', /c\.csv/],
    ['no closing boundary', (api) => api.upload(file(), '', FORM), 400, 'UPLOAD_INCOMPLETE', /boundary/],
    ['a form cut in a field', (api) => api.upload(file() + field('sum', 'Sa'), '', FORM), 400, 'UPLOAD_INCOMPLETE'],
    [
      'no boundary',
      (api) => api.form([file()], '', { 'content-type': 'multipart/form-data' }),
      400,
      'INVALID_REQUEST',
      /Content-Type/,
    ],
    ['an unknown option', (api) => api.upload(SALES, '?groupby=x'), 400, 'INVALID_OPTION', /"groupby".*groupBy/],
    ['a wrong field after the file', (api) => api.form([file(), field('period', 'x')]), 400, 'INVALID_OPTION', /month/],
    ['an option given twice', (api) => api.form([file(), field('sum', 'a')], '?sum=b'), 400, 'INVALID_OPTION', /twice/],
    ['an endless field', (api) => api.form([file(), field('title', 'x'.repeat(2e5))]), 400, 'INVALID_OPTION', /over/],
    ['endless fields', (api) => api.form(Array(99).fill(field('sum', 'a'))), 400, 'INVALID_REQUEST', /fields/],
    ['an unknown charset', (api) => api.upload(SALES, '?charset=klingon'), 400, 'INVALID_OPTION', /klingon/],
    [
      'a webhook with no secret',
      (api) => api.upload(SALES, '?callbackUrl=x'),
      400,
      'INVALID_OPTION',
      /WEBHOOK_SECRETS/,
    ],
    ['an endless query', (api) => api.upload('', `?sum=${'x'.repeat(2e4)}`), 400, 'INVALID_REQUEST', /form fields/],
    ['a broken Host', (api) => api.upload(SALES, '', { host: 'localhost:x' }), 400, 'INVALID_REQUEST', /Host/],
    ['gzip that is not', (api) => api.upload(SALES, '', gzip), 400, 'CORRUPT_FILE', /gzip/],
    ['gzip cut short', (api) => api.upload(gzipSync(SALES).subarray(0, -5), '', gzip), 400, 'CORRUPT_FILE', /gzip/],
    [
      'an unknown encoding',
      (api) => api.upload(SALES, '', { 'content-encoding': 'lzw' }),
      415,
      'UNSUPPORTED_MEDIA_TYPE',
    ],
    ['an encoded form', (api) => api.form([file()], '', gzip), 415, 'UNSUPPORTED_MEDIA_TYPE', /form/],
  ])('with %s is refused and leaves nothing', async (_, send, status, code, words) => {
    const api = await start();
    expect(await send(api)).toMatchObject(refusal(status, code, words));
    expect(await api.stored()).toEqual([]);
  });

  test('may be exactly as large as the limit, and is never cut down to it', async () => {
    const api = await start({ MAX_UPLOAD_BYTES: '100000' });
    const ways = (text) => [api.upload(text), api.form([file(text)]), api.upload(gzipSync(text), '', gzip)];
    for (const reply of await Promise.all(ways('x'.repeat(100_001)))) {
      expect(reply).toMatchObject(refusal(413, 'UPLOAD_TOO_LARGE', /100000 bytes.*MAX_UPLOAD_BYTES/));
    }
    expect(await api.stored()).toEqual([]);
    for (const replying of ways('x'.repeat(100_000))) {
      expect(await api.uploadOf(await api.idOf(replying))).toHaveLength(100_000);
    }
  });
});
