import { randomUUID } from 'node:crypto';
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
  /** Whether to replace an existing file at `target`. */
  replace: boolean;
}

/**
 * An atomic write: fills a temporary file (the draft), syncs it, then renames or links it to the target. Gives false if
 * the target exists and `replace` is off. An error from `fill` is rethrown unchanged.
 */
export async function publish(draft: Draft, fill: (file: FileHandle) => Promise<void>): Promise<boolean> {
  // Unlike `randomBytes`, this draws on a cache.
  const id = randomUUID().replaceAll('-', '').slice(-16);
  const names = draftNames(draft.key, id);
  const path = join(draft.folder, names.draft);
  const { value: file, grown } = await inFolder(draft.folder, async () => {
    if (names.label) await writeFile(join(draft.folder, names.label), draft.key);
    return open(path, 'wx', 0o600);
  }).catch(diskFault);
  let leavesNothing = false;
  try {
    await fill(file);
    await file.datasync().catch(diskFault);
    const named = await name(path, draft, grown).catch(diskFault);
    leavesNothing = draft.replace && !names.label;
    return named;
  } finally {
    await Promise.allSettled([file.close(), leavesNothing || removeDraft(draft.folder, draft.key, id)]);
  }
}

async function name(path: string, { target, replace }: Draft, unsynced: string[]): Promise<boolean> {
  const folder = dirname(target);
  try {
    const { grown } = await inFolder(folder, () => (replace ? rename(path, target) : link(path, target)));
    // In parallel, so that the file system can serve them all with one journal commit.
    await Promise.all([folder, ...grown, ...unsynced].map(syncFolder));
    return true;
  } catch (error) {
    if (!replace && hasCode(error, 'EEXIST')) return false;
    throw error;
  }
}
