import { randomBytes } from 'node:crypto';
import { type FileHandle, link, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { diskFault, hasCode } from './faults.ts';
import { inFolder, syncFolder } from './folders.ts';

/** A draft's name carries its key, so that one left by a dead process can be told apart with no other record. */
export const draftName = (key: string, id: string): string => `${id}~${key.replaceAll('/', ',')}`;

export function parseDraftName(name: string): { key: string; id: string } | undefined {
  const [, id, key] = /^([0-9a-f]{16})~(.+)$/.exec(name) ?? [];
  return id && key ? { id, key: key.replaceAll(',', '/') } : undefined;
}

export interface Draft {
  /** The folder of drafts, on the same file system as `target`. */
  folder: string;
  key: string;
  target: string;
  /** Whether a file already at `target` gives way. */
  replace: boolean;
}

/**
 * Fills a temporary file, syncs it, and only then gives it its name, so that neither a reader nor a crash meets half
 * an object. Gives false if the target was there and stays. An error of `fill` passes through as it is.
 */
export async function publish(draft: Draft, fill: (file: FileHandle) => Promise<void>): Promise<boolean> {
  const path = join(draft.folder, draftName(draft.key, randomBytes(8).toString('hex')));
  const { value: file, grown } = await inFolder(draft.folder, () => open(path, 'wx', 0o600)).catch(diskFault);
  let moved = false;
  try {
    await fill(file);
    await file.datasync().catch(diskFault);
    const named = await name(path, draft, grown).catch(diskFault);
    moved = draft.replace;
    return named;
  } finally {
    await Promise.allSettled([file.close(), moved || rm(path, { force: true })]);
  }
}

async function name(path: string, { target, replace }: Draft, unsynced: string[]): Promise<boolean> {
  const folder = dirname(target);
  try {
    const { grown } = await inFolder(folder, () => (replace ? rename(path, target) : link(path, target)));
    // Side by side, so that the file system can serve them all with one journal commit.
    await Promise.all([folder, ...grown, ...unsynced].map(syncFolder));
    return true;
  } catch (error) {
    if (!replace && hasCode(error, 'EEXIST')) return false;
    throw error;
  }
}
