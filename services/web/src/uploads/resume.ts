import { withStorage } from '../service/storage.ts';

const itemOf = ({ name, size, lastModified }: File): string => `tallyline.upload.${size}.${lastModified}.${name}`;
const newKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

/** The same file brought again while it is being sent is an upload of its own. */
const beingSent = new Set<string>();

/**
 * Runs `send` with an idempotency key that only a reload leaves behind. A page cannot keep a file through a reload,
 * but when the same file is brought again, the key finds the part that has already been stored.
 */
export async function withResumeKey(file: File, send: (key: string) => Promise<string>): Promise<string> {
  const item = itemOf(file);
  if (beingSent.has(item)) return send(newKey());
  const key = withStorage(() => sessionStorage.getItem(item)) ?? newKey();
  // Kept from the start: a page that crashes, or is slow to leave, gets no chance to write on its way out.
  withStorage(() => sessionStorage.setItem(item, key));
  beingSent.add(item);
  try {
    return await send(key);
  } finally {
    beingSent.delete(item);
    withStorage(() => sessionStorage.removeItem(item));
  }
}
