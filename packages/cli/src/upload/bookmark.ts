import { createHash, randomUUID } from 'node:crypto';
import { readFile, rm, writeFile } from 'node:fs/promises';

export interface Bookmark {
  idempotencyKey: string;
  remove(): Promise<void>;
}

/**
 * Lets the next run carry on an upload that this one does not finish. The key is made of a random text, kept in a
 * file until the work is done, and of `identity`, so that a changed file or changed options start afresh.
 */
export async function openBookmark(path: string, identity: unknown): Promise<Bookmark> {
  let seed = await readFile(path, 'utf8').catch(() => '');
  if (!seed) {
    seed = randomUUID();
    await writeFile(path, seed);
  }
  const idempotencyKey = createHash('sha256').update(seed).update(JSON.stringify(identity)).digest('base64url');
  return { idempotencyKey, remove: () => rm(path, { force: true }) };
}
