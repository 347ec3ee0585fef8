import { ApiError } from '@tallyline/contracts';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { App } from '../server/app.ts';
import { SettingError, type Settings } from '../settings/read.ts';
import { keyring } from './keys.ts';
import { isLoopback } from './loopback.ts';

export type AccessSettings = Pick<Settings, 'host' | 'auth' | 'apiKeys' | 'corsOrigins' | 'publicUrl'>;

/** The tenant of every request when there are no API keys. A key later issued to this tenant sees the same jobs. */
const OPEN_TENANT = 'default';

/** The base of the absolute links in a reply. */
export function baseUrl(request: FastifyRequest, { publicUrl }: Pick<Settings, 'publicUrl'>): string {
  const base = publicUrl ?? `${request.protocol}://${request.host}`;
  if (URL.canParse(base)) return base;
  throw new ApiError('INVALID_REQUEST', 'The Host header is missing or is not a host, so no link can be made from it.');
}

/** Guards against cross-site request forgery: refuses a browser's request from an origin not ours or listed. */
function checkOrigin({ headers, host }: FastifyRequest, { corsOrigins, publicUrl }: AccessSettings): void {
  const { origin } = headers;
  if (origin === undefined || corsOrigins?.includes(origin) || headers['sec-fetch-site'] === 'same-origin') return;
  // The scheme is not compared, since a proxy that ends TLS hides it.
  if (URL.canParse(origin) && new URL(origin).host === host.toLowerCase()) return;
  if (publicUrl && new URL(publicUrl).origin === origin) return;
  throw new ApiError('ORIGIN_NOT_ALLOWED', 'A page on another origin may call this API only if it is in CORS_ORIGINS.');
}

function keyed(keys: NonNullable<Settings['apiKeys']>): (request: FastifyRequest, reply: FastifyReply) => string {
  const tenantOf = keyring(keys);
  return (request, reply) => {
    const key = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    const tenant = key && tenantOf(key);
    if (tenant) return tenant;
    reply.header('www-authenticate', 'Bearer');
    throw new ApiError(
      'UNAUTHORIZED',
      key ? 'The API key is not one that this service knows.' : 'Send your API key as "Authorization: Bearer KEY".',
    );
  };
}

function open({ host, auth, publicUrl }: AccessSettings): (request: FastifyRequest) => string {
  const publicHost = publicUrl && new URL(publicUrl).hostname;
  // A container listens on every address even if its port is published only on loopback. A loopback PUBLIC_URL
  // shows that case, and keeps the Host check below in force.
  if (auth === 'off' && !(publicHost && isLoopback(publicHost))) return () => OPEN_TENANT;
  if (auth === 'on' && !isLoopback(host)) {
    throw new SettingError(
      `HOST ${host} would let anyone who reaches it read and delete every job. ` +
        'Set API_KEYS=tenant:key, or AUTH=off if something else guards the service.',
    );
  }
  return ({ hostname }) => {
    // Guards against DNS rebinding: a foreign page can point its own name at 127.0.0.1, but that name stays in Host.
    if (isLoopback(hostname) || hostname === publicHost) return OPEN_TENANT;
    throw new ApiError(
      'ORIGIN_NOT_ALLOWED',
      'Without API_KEYS this service answers only to localhost and the host in PUBLIC_URL.',
    );
  };
}

/** Puts every route of a scope behind the origin and key checks, and sets `request.tenant`. */
export function guardApi(scope: App, settings: AccessSettings): void {
  const identify = settings.apiKeys ? keyed(settings.apiKeys) : open(settings);
  scope.addHook('onRequest', async (request, reply) => {
    checkOrigin(request, settings);
    request.tenant = identify(request, reply);
    reply.header('cache-control', 'no-store');
  });
}
