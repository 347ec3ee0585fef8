import { batches } from '../batches.ts';
import type { Ledger } from '../ledger.ts';
import { honourClaim } from '../life/create.ts';
import { find } from '../life/find.ts';
import { remove } from '../life/remove.ts';
import { removeLeftovers } from '../life/tidy.ts';
import type { Manifest } from '../records.ts';
import type { WorkSettings } from '../settings.ts';
import { CLAIMS, FILES, folderOf, JOBS, keyOf, pathOf } from '../stored/layout.ts';
import { readRecord, readStored } from '../stored/read-record.ts';
import { type Folder, walk } from '../stored/walk.ts';
import { forJob, requeue } from './restore.ts';

/** How far the store's clock may be behind ours. */
const SKEW_MS = 60_000;
/** Any more wait for a later sweep, which bounds the note. */
const MOST_ORPHANS = 10_000;
/** The first sweep after Redis is emptied has no note of the last, and so reads every job's records. */
const AT_ONCE = 32;

/** What one sweep leaves for the next. */
export interface SweepNote {
  beganAt: number;
  /** When each folder with no manifest, and each unfinished write with no date, was first seen so. */
  orphans: Record<string, number>;
}

/**
 * Removes what no job needs, and queues what is owed. An upload is stored a moment before its manifest, and a store's
 * dates cannot say how long ago: S3 dates an object from its first part. So a folder with no manifest is removed only
 * when two sweeps, the grace apart, have both found it so.
 */
export async function sweep(
  ledger: Ledger,
  settings: WorkSettings,
  last: SweepNote | undefined,
  signal: AbortSignal,
): Promise<SweepNote> {
  const { store, log } = ledger;
  const { sweepGraceMs, retentionMs = Number.POSITIVE_INFINITY } = settings;
  const beganAt = Date.now();
  const since = (last?.beganAt ?? 0) - Math.min(SKEW_MS, sweepGraceMs + 1000);
  const orphans = new Map<string, number>();
  const removed = { orphans: 0, writes: 0, expired: 0 };
  // A report is newer than its source, so it is walked first.
  const sourcesInUse = new Set<string | undefined>();

  /** If it has not, this notes it for the next sweep. */
  function hasOutstayedGrace(orphan: string): boolean {
    const seenAt = last?.orphans[orphan];
    if (seenAt !== undefined && beganAt - seenAt >= sweepGraceMs) return true;
    if (orphans.size < MOST_ORPHANS) orphans.set(orphan, seenAt ?? Date.now());
    return false;
  }

  async function sweepFolder(folder: Folder): Promise<void> {
    const { job, files } = folder;
    const ending = files.get(FILES.ending);
    if (!files.has(FILES.manifest)) {
      if (hasOutstayedGrace(pathOf(job)) && !(await store.stat(keyOf(job, 'manifest')))) {
        await store.deletePrefix(folderOf(job));
        removed.orphans++;
      }
      return;
    }
    if (ledger.recovery) await requeue(ledger, folder);
    if (!ending) {
      if (settings.retentionMs && !files.has(FILES.upload))
        sourcesInUse.add((await find(ledger, job))?.manifest.sourceJobId);
    } else if (beganAt - ending.modifiedAt > retentionMs && !files.has(FILES.webhookDue) && !sourcesInUse.has(job.id)) {
      if (await remove(ledger, job)) removed.expired++;
    } else if ([...files.values()].some((file) => file.modifiedAt >= since)) {
      const state = await readStored(store, job);
      if (state?.ending) await removeLeftovers(store, state, files.values());
    }
  }

  async function sweepClaim(key: string): Promise<void> {
    const claimed = await readRecord<Manifest>(store, key);
    if (claimed) await honourClaim(ledger, claimed);
  }

  for await (const claims of batches(store.list(CLAIMS), AT_ONCE)) {
    signal.throwIfAborted();
    const recent = claims.filter(({ modifiedAt }) => modifiedAt >= since);
    await Promise.all(recent.map(({ key }) => forJob(ledger, key, () => sweepClaim(key))));
  }
  for await (const batch of batches(walk(store, JOBS), AT_ONCE)) {
    signal.throwIfAborted();
    // Unfinished jobs first, since they say which sources are in use.
    for (const hasEnded of [false, true]) {
      const folders = batch.filter(({ files }) => files.has(FILES.ending) === hasEnded);
      await Promise.all(folders.map((folder) => forJob(ledger, folder.job.id, () => sweepFolder(folder))));
    }
  }
  for (const prefix of [JOBS, CLAIMS]) {
    for await (const write of store.listUnfinished(prefix)) {
      const { key, id, activeAt } = write;
      const isDead = activeAt === undefined ? hasOutstayedGrace(`${key} ${id}`) : beganAt - activeAt > sweepGraceMs;
      if (!isDead) continue;
      await store.abortUnfinished(write);
      removed.writes++;
    }
  }
  log[Object.values(removed).some(Boolean) ? 'info' : 'debug'](
    { removed, ms: Date.now() - beganAt },
    'Swept the store',
  );
  return { beganAt, orphans: Object.fromEntries(orphans) };
}
