import { mkdir, open, rmdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { absent, hasCode } from './faults.ts';

/** For each folder that is being synced: that sync, and the one that is to follow it. */
const syncs = new Map<string, { running: Promise<void>; next?: Promise<void> }>();

/**
 * Makes a folder's entries survive a power cut. A sync that is under way may have begun before the caller's change, so
 * all who come meanwhile wait for it, and then share one more (a group commit).
 */
export function syncFolder(path: string): Promise<void> {
  const earlier = syncs.get(path);
  if (earlier) {
    earlier.next ??= earlier.running.catch(() => {}).then(() => syncFolder(path));
    return earlier.next;
  }
  const running = fsyncFolder(path).finally(() => syncs.delete(path));
  syncs.set(path, { running });
  return running;
}

async function fsyncFolder(path: string): Promise<void> {
  // Windows cannot sync a folder, and NTFS journals its entries anyway.
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r').catch(absent);
  try {
    await folder?.sync();
  } finally {
    await folder?.close();
  }
}

/**
 * Runs `act`, which adds an entry to `folder`, and creates the folder only if that fails with ENOENT.
 * `grown` lists the parent folders that gained an entry as a result, which the caller must sync.
 */
export async function inFolder<T>(folder: string, act: () => Promise<T>): Promise<{ value: T; grown: string[] }> {
  const grown = new Set<string>();
  // More than one try, because a delete elsewhere may prune the folder while it is still empty.
  for (let tries = 1; ; tries++) {
    try {
      const first = tries === 1 ? undefined : await mkdir(folder, { recursive: true, mode: 0o700 });
      for (let made = folder; first && made.length >= first.length; made = dirname(made)) grown.add(dirname(made));
      return { value: await act(), grown: [...grown] };
    } catch (error) {
      if (!hasCode(error, 'ENOENT') || tries === 8) throw error;
    }
  }
}

/** Removes `folder` and those above it while they are empty, except `root` and its direct children. */
export async function pruneFolders(folder: string, root: string): Promise<void> {
  try {
    for (let path = folder; dirname(path).length > root.length; path = dirname(path)) await rmdir(path);
  } catch {
    // Not empty, or pruned by another: either way there is no more to do.
  }
}
