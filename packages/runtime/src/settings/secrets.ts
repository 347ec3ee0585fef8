import { expected, list, type Reader } from './values.ts';

export interface ApiKey {
  tenant: string;
  key: string;
}

// A tenant's name becomes part of object keys and Redis keys.
const PAIR = /^([A-Za-z0-9][\w-]{0,63}):([!-~]+)$/;
const WEBHOOK_SECRET = /^whsec_[A-Za-z0-9+/]+={0,2}$/;
/** The least that the Standard Webhooks scheme allows. */
const MIN_SECRET_BYTES = 24;

type HasWebhookSecrets = { webhookSecrets: WebhookSecret[] | undefined };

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

export interface WebhookSecret {
  /** Absent for a default secret, used for each tenant that has none of its own. */
  tenant?: string;
  secret: string;
}

export const webhookSecrets: Reader<WebhookSecret[]> = (value) =>
  list(value).map((item) => {
    const [, tenant, secret = item] = PAIR.exec(item) ?? [];
    if (WEBHOOK_SECRET.test(secret)) return { tenant, secret };
    return expected('whsec_ and then base64, or tenant:whsec_… pairs, with commas between');
  });

/** The secrets that sign a tenant's webhooks. There are two during a rotation. */
export function webhookSecretsOf({ webhookSecrets = [] }: HasWebhookSecrets, tenant: string): string[] {
  const own = webhookSecrets.filter((entry) => entry.tenant === tenant);
  const entries = own.length > 0 ? own : webhookSecrets.filter((entry) => entry.tenant === undefined);
  return entries.map(({ secret }) => secret);
}

/** A warning for each secret that is short enough to be guessed. They are still used, as deployments rely on them. */
export const weakSecretWarnings = ({ webhookSecrets = [] }: HasWebhookSecrets): string[] =>
  webhookSecrets
    .filter(({ secret }) => Buffer.from(secret.slice('whsec_'.length), 'base64').length < MIN_SECRET_BYTES)
    .map(
      ({ tenant }) =>
        `WEBHOOK_SECRETS has a secret${tenant ? ` for ${tenant}` : ''} of fewer than ${MIN_SECRET_BYTES} bytes, so ` +
        'its webhooks could be forged. Replace it with whsec_ and the output of "openssl rand -base64 32".',
    );
