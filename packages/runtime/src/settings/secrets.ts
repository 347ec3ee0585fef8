import { expected, list, type Reader } from './values.ts';

export interface ApiKey {
  tenant: string;
  key: string;
}

// A tenant's name becomes part of object keys and Redis keys.
const PAIR = /^([A-Za-z0-9][\w-]{0,63}):([!-~]+)$/;
const WEBHOOK_SECRET = /^whsec_[A-Za-z0-9+/]+={0,2}$/;

export const apiKeys: Reader<ApiKey[]> = (value) => {
  const form = 'tenant:key pairs with commas between; a tenant is up to 64 letters, digits, - and _';
  const keys = list(value).map((item) => {
    const [, tenant, key] = PAIR.exec(item) ?? [];
    return tenant && key ? { tenant, key } : expected(form);
  });
  if (keys.length === 0) expected(form);
  if (new Set(keys.map(({ key }) => key)).size < keys.length) expected('a list in which no key stands twice');
  return keys;
};

export const webhookSecrets: Reader<(tenant: string) => string | undefined> = (value) => {
  if (WEBHOOK_SECRET.test(value)) return () => value;
  const secrets = new Map<string, string>();
  for (const item of list(value)) {
    const [, tenant, secret = ''] = PAIR.exec(item) ?? [];
    if (tenant && WEBHOOK_SECRET.test(secret)) secrets.set(tenant, secret);
    else expected('whsec_ and then base64, or tenant:whsec_… pairs with commas between');
  }
  return (tenant) => secrets.get(tenant);
};
