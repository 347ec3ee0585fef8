import { withStorage } from '../service/storage.ts';

const itemOf = ({ name, size, lastModified }: File): string => `tallyline.upload.${size}.${lastModified}.${name}`;

/**
 * Runs `send` with an idempotency key that only a reload leaves behind. A page cannot keep a file through a reload,
 * but when the same file is brought again, the key finds the part that has already been stored.
 */
export async function withResumeKey(file: File, send: (key: string) => Promise<string>): Promise<string> {
  const item = itemOf(file);
  const key = withStorage(() => sessionStorage.getItem(item)) ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
  const keep = (): void => withStorage(() => sessionStorage.setItem(item, key));
  withStorage(() => sessionStorage.removeItem(item));
  addEventListener('pagehide', keep);
  try {
    return await send(key);
  } finally {
    removeEventListener('pagehide', keep);
  }
}
