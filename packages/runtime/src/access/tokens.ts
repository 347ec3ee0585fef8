/*
 * Short-lived tokens, which let a browser upload without its tenant's API key.
 *
 * A token is `tlt_CLAIMS.SIGNATURE`: its claims as JSON in base64url, and their HMAC-SHA-256 under the API key that
 * asked for it. So nothing is stored, every replica can verify it, and it stops working when that key is removed.
 */
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { ApiError } from '@tallyline/contracts';
import type { ApiKey } from '../settings/secrets.ts';

export interface TokenClaims {
  /** 16 hex digits. The jobs and resumable uploads that the token makes are marked with it. */
  id: string;
  tenant: string;
  expiresAt: number;
  maxBytes?: number;
}

const TOKEN = /^(tlt_([\w-]+))\.([\w-]{43})$/;

const sign = (text: string, key: string): string => createHmac('sha256', key).update(text).digest('base64url');

export function issueToken({ tenant, key }: ApiKey, limits: Pick<TokenClaims, 'expiresAt' | 'maxBytes'>): string {
  const claims: TokenClaims = { id: randomBytes(8).toString('hex'), tenant, ...limits };
  const text = `tlt_${Buffer.from(JSON.stringify(claims)).toString('base64url')}`;
  return `${text}.${sign(text, key)}`;
}

/** Gives `undefined` for text that is not in the form of a token. Throws `UNAUTHORIZED` for one that is not valid. */
export function verifyToken(bearer: string, keys: ApiKey[]): TokenClaims | undefined {
  const [, text, encoded = '', signature = ''] = TOKEN.exec(bearer) ?? [];
  if (!text) return undefined;
  const signer = keys.find(({ key }) => timingSafeEqual(Buffer.from(sign(text, key)), Buffer.from(signature)));
  const claims = signer && parseClaims(encoded);
  // Whoever holds a key can sign any claims, so the tenant must be that key's.
  if (!claims || claims.tenant !== signer.tenant) {
    throw new ApiError('UNAUTHORIZED', 'The token was changed, or the API key that made it has been removed.');
  }
  if (claims.expiresAt > Date.now()) return claims;
  throw new ApiError('UNAUTHORIZED', 'The token has expired. Ask for a new one.');
}

function parseClaims(encoded: string): TokenClaims | undefined {
  try {
    const claims = JSON.parse(Buffer.from(encoded, 'base64url').toString());
    return /^[0-9a-f]{16}$/.test(claims.id) ? claims : undefined;
  } catch {
    return undefined;
  }
}
