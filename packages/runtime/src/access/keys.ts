import { createHash, timingSafeEqual } from 'node:crypto';
import type { ApiKey } from '../settings/secrets.ts';

const digest = (key: string): Buffer => createHash('sha256').update(key).digest();

/** Finds whose key was given. It compares digests, and all of them, so its time says nothing of any key. */
export function keyring(keys: ApiKey[]): (given: string) => string | undefined {
  const known = keys.map(({ tenant, key }) => ({ tenant, digest: digest(key) }));
  return (given) => {
    const wanted = digest(given);
    return known.filter((key) => timingSafeEqual(key.digest, wanted))[0]?.tenant;
  };
}
