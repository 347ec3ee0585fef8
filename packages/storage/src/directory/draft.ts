import { randomBytes } from 'node:crypto';
import { type FileHandle, link, open, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { diskFault, hasCode } from './faults.ts';
import { inFolder, syncFolder } from './folders.ts';
import { draftNames, removeDraft } from './unfinished.ts';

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
  const id = randomBytes(8).toString('hex');
  const names = draftNames(draft.key, id);
  const path = join(draft.folder, names.draft);
  const { value: file, grown } = await inFolder(draft.folder, async () => {
    if (names.label) await writeFile(join(draft.folder, names.label), draft.key);
    return open(path, 'wx', 0o600);
  }).catch(diskFault);
  let tidy = false;
  try {
    await fill(file);
    await file.datasync().catch(diskFault);
    const named = await name(path, draft, grown).catch(diskFault);
    tidy = draft.replace && !names.label;
    return named;
  } finally {
    await Promise.allSettled([file.close(), tidy || removeDraft(draft.folder, draft.key, id)]);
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
