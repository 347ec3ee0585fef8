import { ApiError } from '@tallyline/contracts';
import type { FastifyRequest } from 'fastify';
import type { App } from '../server/app.ts';
import { SettingError, type Settings } from '../settings/read.ts';
import type { ApiKey } from '../settings/secrets.ts';
import { keyring } from './keys.ts';
import { isLoopback } from './loopback.ts';
import { type TokenClaims, verifyToken } from './tokens.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set by `guardApi` if the caller gave a short-lived token in place of an API key. */
    token: TokenClaims | undefined;
  }
}

export type AccessSettings = Pick<Settings, 'host' | 'auth' | 'apiKeys' | 'corsOrigins' | 'publicUrl'>;

/** The tenant of every request when there are no API keys. A key later issued to this tenant sees the same jobs. */
const OPEN_TENANT = 'default';
const NO_KEY: ApiKey = { tenant: OPEN_TENANT, key: '' };

type Caller = { tenant: string; token?: TokenClaims };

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

const bearerOf = ({ headers }: FastifyRequest): string =>
  /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';

/** The API key of a request that `guardApi` has let in without a token, for signing one. */
export const signerOf = (request: FastifyRequest, { apiKeys }: AccessSettings): ApiKey =>
  apiKeys ? { tenant: request.tenant, key: bearerOf(request) } : NO_KEY;

function keyed(keys: ApiKey[]): (request: FastifyRequest) => Caller {
  const tenantOf = keyring(keys);
  return (request) => {
    const bearer = bearerOf(request);
    const tenant = bearer && tenantOf(bearer);
    if (tenant) return { tenant };
    const token = verifyToken(bearer, keys);
    if (token) return { tenant: token.tenant, token };
    throw new ApiError(
      'UNAUTHORIZED',
      bearer ? 'The API key is not one that this service knows.' : 'Send your API key as "Authorization: Bearer KEY".',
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

/** Without API keys, a token is still held to its limits, so that code under development behaves as it will deployed. */
function unkeyed(settings: AccessSettings): (request: FastifyRequest) => Caller {
  const tenantOf = open(settings);
  return (request) => ({ tenant: tenantOf(request), token: verifyToken(bearerOf(request), [NO_KEY]) });
}

/** Puts every route of a scope behind the origin and key checks, and sets `request.tenant` and `request.token`. */
export function guardApi(scope: App, settings: AccessSettings): void {
  const identify = settings.apiKeys ? keyed(settings.apiKeys) : unkeyed(settings);
  scope.addHook('onRequest', async (request, reply) => {
    checkOrigin(request, settings);
    const { tenant, token } = identify(request);
    request.tenant = tenant;
    request.token = token;
    if (token && !(request.routeOptions.schema as { allowsToken?: boolean } | undefined)?.allowsToken) {
      throw new ApiError('FORBIDDEN', 'A token can only upload, and read the jobs that it made. Use the API key.');
    }
    reply.header('cache-control', 'no-store');
  });
}
