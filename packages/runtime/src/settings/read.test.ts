import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { readSettings } from './read.ts';
import { webhookSecretsOf } from './secrets.ts';

test('with nothing set, or only empty values, it is a private service on a folder', () => {
  expect(readSettings({ PORT: '', API_KEYS: ' ' })).toMatchObject({
    port: 4000,
    host: '127.0.0.1',
    auth: 'on',
    apiKeys: undefined,
    shardBytes: 128 * 2 ** 20,
    maxUploadBytes: 100 * 2 ** 30,
    maxGroups: 5_000_000,
    maxPendingJobs: 100_000,
    store: { kind: 'directory', path: resolve('.tallyline') },
  });
});

test.each([
  [{ SHARD_BYTES: '7' }, { shardBytes: 7 }],
  [{ SHARD_BYTES: '500 mb' }, { shardBytes: 5e8 }],
  [{ RETENTION_DAYS: '0.5' }, { retentionDays: 0.5 }],
  [{ CORS_ORIGINS: 'https://A.example:443/, http://b:1' }, { corsOrigins: ['https://a.example', 'http://b:1'] }],
  [{ TRUST_PROXY: '10.0.0.0/8, ::1' }, { trustProxy: ['10.0.0.0/8', '::1'] }],
  [{ API_KEYS: 'acme:a:b' }, { apiKeys: [{ tenant: 'acme', key: 'a:b' }] }],
  [{ S3_BUCKET: 'b', S3_ENDPOINT: 'http://s3/' }, { store: { kind: 's3', bucket: 'b', endpoint: 'http://s3' } }],
])('%j', (environment, settings) => {
  expect(readSettings(environment)).toMatchObject(settings);
});

test.each([
  ['acme:whsec_YQ==', ['whsec_YQ=='], []],
  ['whsec_YQ==', ['whsec_YQ=='], ['whsec_YQ==']],
  ['acme:whsec_YQ==,acme:whsec_Yg==,whsec_Yw==', ['whsec_YQ==', 'whsec_Yg=='], ['whsec_Yw==']],
])('the webhook secrets %s are for one tenant or for the rest', (WEBHOOK_SECRETS, ...secrets) => {
  const settings = readSettings({ WEBHOOK_SECRETS });
  expect(['acme', 'globex'].map((tenant) => webhookSecretsOf(settings, tenant))).toEqual(secrets);
});

test.each([
  ['PORT', '70000'],
  ['PORT', '40o0'],
  ['SHARD_BYTES', '0'],
  ['MAX_UPLOAD_BYTES', 'lots'],
  ['RETENTION_DAYS', '0'],
  ['AUTH', 'false'],
  ['PUBLIC_URL', 'localhost:4000'],
  ['CORS_ORIGINS', '*'],
  ['CORS_ORIGINS', 'https://a.example/app'],
  ['TRUST_PROXY', 'true'],
  ['TRUST_PROXY', '10.0.0.0/33'],
])('%s=%s is refused by name', (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name} must be .+, not "`));
  expect(() => readSettings({ [name]: value })).toThrow(`"${value}"`);
});

test.each([
  ['API_KEYS', 'hush'],
  ['API_KEYS', ','],
  ['API_KEYS', '../a:hush'],
  ['API_KEYS', 'a:hush,b:hush'],
  ['WEBHOOK_SECRETS', 'acme:hush'],
  ['REDIS_URL', 'http://:hush@redis'],
])('%s=%s is refused and not shown', (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name} must be (?!.*hush)`));
});

test('every fault is told at once', () => {
  expect(() => readSettings({ PORT: 'x', LOG_LEVEL: 'loud' })).toThrow(/^PORT .*\nLOG_LEVEL /);
});

test('an S3 endpoint with no bucket is not quietly a folder', () => {
  expect(() => readSettings({ S3_ENDPOINT: 'http://s3' })).toThrow(/S3_BUCKET/);
});
