import { readdir, readFile, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { UnfinishedWrite } from '../store.ts';
import { absent } from './faults.ts';
import { describe } from './walk.ts';

/** With the id, this stays within the 255 bytes of a file's name. */
const MAX_KEY_IN_NAME = 230;

/**
 * A draft's name carries its key, so that one left by a dead process can be told apart with no other record. Only a
 * key too long for that gets a label: a second file that holds it.
 */
export function draftNames(key: string, id: string): { draft: string; label?: string } {
  return key.length <= MAX_KEY_IN_NAME
    ? { draft: `${id}~${key.replaceAll('/', ',')}` }
    : { draft: id, label: `${id}.key` };
}

export async function* listDrafts(folder: string, prefix: string): AsyncGenerator<UnfinishedWrite> {
  for (const name of (await readdir(folder).catch(absent)) ?? []) {
    const [, id, named] = /^([0-9a-f]{16})(?:~(.+)|\.key)$/.exec(name) ?? [];
    if (!id) continue;
    const key = named?.replaceAll(',', '/') ?? (await readFile(join(folder, name), 'utf8').catch(absent));
    if (!key?.startsWith(prefix)) continue;
    const info = (await describe(folder, draftNames(key, id).draft)) ?? (await describe(folder, name));
    if (info) yield { key, id, activeAt: info.modifiedAt };
  }
}

export async function removeDraft(folder: string, key: string, id: string): Promise<void> {
  for (const name of Object.values(draftNames(key, id))) await unlink(join(folder, name)).catch(absent);
}
