import { createHmac, timingSafeEqual } from 'node:crypto';
import { downloadTerms } from '../download.ts';
import { type PresignOptions, SIGNED_PATH, type SignedDownload } from '../store.ts';

const sign = (secret: Buffer, text: string): string => createHmac('sha256', secret).update(text).digest('base64url');

/** The signature covers the key and the query but not the origin, so a link holds behind any proxy. */
export function signUrl(secret: Buffer, key: string, options: PresignOptions): string {
  const { contentType, contentDisposition, expiresInSeconds } = downloadTerms(options);
  const expires = String(Math.floor(Date.now() / 1000) + expiresInSeconds);
  const query = new URLSearchParams({ expires, type: contentType, disposition: contentDisposition });
  const signed = `${SIGNED_PATH}${key}?${query}`;
  return `${options.baseUrl.replace(/\/$/, '')}${signed}&signature=${sign(secret, signed)}`;
}

export function verifyUrl(secret: Buffer, pathAndQuery: string): SignedDownload | undefined {
  const [, path, search, signature] = /^([^?]+)\?(.+)&signature=([\w-]{43})$/.exec(pathAndQuery) ?? [];
  if (!path || !signature) return undefined;
  // Serialised again, because a client may escape the same query in another way.
  const query = new URLSearchParams(search);
  if (!timingSafeEqual(Buffer.from(signature), Buffer.from(sign(secret, `${path}?${query}`)))) return undefined;
  if (Number(query.get('expires')) * 1000 < Date.now()) return undefined;
  return {
    key: path.slice(SIGNED_PATH.length),
    headers: { 'content-type': query.get('type') ?? '', 'content-disposition': query.get('disposition') ?? '' },
  };
}
