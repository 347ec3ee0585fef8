import { createHash, timingSafeEqual } from 'node:crypto';
import type { ApiKey } from '../settings/secrets.ts';

const digest = (key: string): Buffer => createHash('sha256').update(key).digest();

/** Looks up the tenant of an API key in constant time, so that timing reveals nothing about any key. */
export function keyring(keys: ApiKey[]): (given: string) => string | undefined {
  const known = keys.map(({ tenant, key }) => ({ tenant, digest: digest(key) }));
  return (given) => {
    const wanted = digest(given);
    return known.filter((key) => timingSafeEqual(key.digest, wanted))[0]?.tenant;
  };
}
