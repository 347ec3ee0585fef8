import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Caller, SALES } from '../api/rig/caller.ts';
import { createBucket, freePort, runTallyline, scratchFolder, startRedis, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { s3Error, startS3Front } from '../support/s3-front.ts';

const doctor = (env, ...flags) => runTallyline(['doctor', ...flags], { env: { DATA_DIR: scratchFolder(), ...env } });
const fault = (words) => ({ code: 1, stdout: expect.stringMatching(new RegExp(`FAULT.*\\n.*${words}`)) });

test('passes a sound folder, warns of a weak secret, and leaves no object', async () => {
  const DATA_DIR = scratchFolder();
  const { code, stdout } = await doctor({ DATA_DIR, WEBHOOK_SECRETS: 'whsec_A' });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/warning WEBHOOK_SECRETS.*No fault found/s)]);
  expect(readdirSync(join(DATA_DIR, 'objects'), { recursive: true })).toEqual(['probe']);
});

test('names a wrong setting, a folder that cannot be written, and a Redis that is not there', async () => {
  expect(await doctor({ PORT: 'http' })).toMatchObject(fault('PORT must be'));
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, '');
  expect(await doctor({ DATA_DIR: file })).toMatchObject(fault('ENOTDIR'));
  const REDIS_URL = `redis://127.0.0.1:${await freePort()}`;
  expect(await doctor({ REDIS_URL })).toMatchObject(fault('ECONNREFUSED.*Check REDIS_URL'));
});

describeWith(['redis'], 'on Redis', () => {
  test('--verify names the one job whose upload has a flipped bit, and needs no Redis to', async () => {
    const serve = await startServe();
    const api = new Caller(serve.url);
    const [sound, harmed] = [await api.idOf(), await api.idOf(api.upload(SALES + 'Toys,2023-08-01,1\n'.repeat(500)))];
    for (const id of [sound, harmed]) await api.ended(id);
    await serve.stop();
    const env = { DATA_DIR: serve.dataDir };
    expect(await doctor(env, '--verify')).toMatchObject({ code: 0, stdout: expect.stringContaining('2 of 2') });

    const upload = join(serve.dataDir, 'objects/jobs/default', harmed, 'upload');
    writeFileSync(upload, readFileSync(upload, 'utf8').replace('100', '101'));
    expect(await doctor(env)).toMatchObject({ code: 0 });
    const verified = await doctor(env, '--verify');
    expect(verified).toMatchObject(fault(`${harmed}/upload fails its checksum`));
    expect(verified.stdout).not.toContain(sound);
  });

  test('names a wrong password, an ACL without channels, and eviction', async () => {
    const redis = await startRedis(['--maxmemory-policy', 'allkeys-lru']);
    onTestFinished(() => redis.stop());
    await redis.command('ACL', 'SETUSER', 'ann', 'on', '>right', '~*', 'resetchannels', '+@all');
    const as = (password) => doctor({ REDIS_URL: redis.url.replace('//', `//ann:${password}@`) });
    expect(await as('wrong')).toMatchObject(fault('WRONGPASS.*Correct the user and password'));
    expect(await as('right')).toMatchObject(fault('Give the user the ACL'));
    expect(await doctor({ REDIS_URL: redis.url })).toMatchObject(fault('Set it to noeviction'));
  });
});

describeWith(['s3'], 'on S3', () => {
  test('names a missing bucket, ignored conditions, and denied multipart uploads', async () => {
    const front = await startS3Front(await createBucket());
    expect(await doctor(front.env)).toMatchObject({ code: 0 });
    expect(await doctor({ ...front.env, S3_BUCKET: 'missing' })).toMatchObject(fault('Create the bucket'));
    front.intercept = ({ headers }, response) => headers['if-none-match'] && response.end();
    expect(await doctor(front.env)).toMatchObject(fault('ignores "If-None-Match'));
    // As on AWS, for a role that may encrypt with the bucket's KMS key and not decrypt.
    front.intercept = ({ url }, response) => url.includes('partNumber') && s3Error(response, 403, 'AccessDenied');
    expect(await doctor(front.env)).toMatchObject(fault('AccessDenied.*KMS'));
  });
});
