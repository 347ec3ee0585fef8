import { PROBE_PREFIX } from '@tallyline/storage';
import { RESUMABLE_PREFIX } from '@tallyline/storage/resumable';
import { batches } from '../batches.ts';
import type { Context } from '../lifecycle/context.ts';
import { createFromClaim } from '../lifecycle/create.ts';
import { find, remove } from '../lifecycle/transitions.ts';
import type { JobRef } from '../records.ts';
import { beginRecount, type Stored } from '../redis/usage.ts';
import type { WorkerSettings } from '../settings.ts';
import { readFiles } from '../store/file-list.ts';
import { bytesIn, type Folder } from '../store/job-store.ts';
import { CLAIMS, createdAtOf, FILES, INDEX, INDEXED, indexKey, JOBS, pathOf, refOf } from '../store/keys.ts';
import { queueIfOwed, skipIfUnreadable } from './recovery.ts';

/** How far the store's clock may be behind ours. */
const SKEW_MS = 60_000;
/** Bounds the size of a sweep's result. Any further orphans wait for a later sweep. */
const MOST_ORPHANS = 10_000;

/** What one sweep leaves in Redis for the next. */
export interface SweepResult {
  beganAt: number;
  /** When each orphan was first seen: a folder with no manifest, or an unfinished write that the store does not date. */
  orphans: Record<string, number>;
}

/**
 * Lists the store, removes what no job needs, queues any task that is missing, and corrects the status
 * indexes and each tenant's usage.
 *
 * An upload is stored just before its
 * manifest, and its date cannot tell how long ago that was, since S3 dates an object from its first part. So a folder
 * with no manifest is removed only when two sweeps, `sweepGraceMs` apart, have both found it so.
 */
export async function sweep(
  context: Context,
  settings: WorkerSettings,
  last: SweepResult | undefined,
  signal: AbortSignal,
): Promise<SweepResult> {
  const { store, log } = context;
  const { sweepGraceMs, retentionMs = Number.POSITIVE_INFINITY } = settings;
  const beganAt = Date.now();
  // Records are read only where something has changed since the last sweep. After a flush, that means everywhere.
  const changedSince = (last?.beganAt ?? 0) - Math.min(SKEW_MS, sweepGraceMs + 1000);
  const orphans = new Map<string, number>();
  const removed = { orphans: 0, writes: 0, expired: 0 };
  // The sources of unfinished reports. Jobs are listed newest first, so a report is met before its source.
  const sourcesInUse = new Set<string | undefined>();

  const finishRecount = await beginRecount(context.connection);
  const usage = new Map<string, Stored>();
  // The entries of the status indexes. Each is struck off when its job is met, which leaves those of deleted jobs.
  const entries = new Set<string>();
  for await (const { key } of store.objects.list(INDEX)) entries.add(key);

  /** What was written after the sweep began is left out, as its writer has added it to the running totals. */
  function count({ job, files }: Folder): void {
    const earlier = new Map([...files].filter(([, { modifiedAt }]) => modifiedAt < beganAt));
    if (!earlier.has(FILES.manifest) || createdAtOf(job.id) >= beganAt) return;
    const { jobs = 0, storedBytes = 0 } = usage.get(job.tenant) ?? {};
    usage.set(job.tenant, { jobs: jobs + 1, storedBytes: storedBytes + bytesIn(earlier) });
  }

  /** An orphan that is still within its grace is recorded for the next sweep. */
  function isPastGrace(orphan: string): boolean {
    const seenAt = last?.orphans[orphan];
    if (seenAt !== undefined && beganAt - seenAt >= sweepGraceMs) return true;
    if (orphans.size < MOST_ORPHANS) orphans.set(orphan, seenAt ?? Date.now());
    return false;
  }

  async function keepSourcesOf(job: JobRef): Promise<void> {
    const { manifest, upload } = (await find(context, job)) ?? {};
    sourcesInUse.add(manifest?.sourceJobId);
    if (!manifest || !upload?.files) return;
    for (const { ownerId } of await readFiles(store.objects, manifest, upload)) sourcesInUse.add(ownerId);
  }

  async function sweepFolder(folder: Folder): Promise<void> {
    const { job, files } = folder;
    const ending = files.get(FILES.ending);
    if (!files.has(FILES.manifest)) {
      if (!isPastGrace(pathOf(job)) || (await store.has(job, 'manifest'))) return;
      await store.deleteFolder(job);
      removed.orphans++;
      return;
    }
    count(folder);
    const indexedAs = INDEXED.filter((status) => entries.delete(indexKey(job, status)));
    if (context.recovery) await queueIfOwed(context, folder);
    if (!ending) {
      const mayBeReport = !files.has(FILES.upload);
      if (settings.retentionMs && mayBeReport) await keepSourcesOf(job);
    } else if (beganAt - ending.modifiedAt > retentionMs && !files.has(FILES.webhookDue) && !sourcesInUse.has(job.id)) {
      if (await remove(context, job)) removed.expired++;
    } else if ([...files.values()].some((file) => file.modifiedAt >= changedSince)) {
      const state = await store.read(job);
      if (!state?.ending) return;
      // A release of format 1 kept no index.
      if (!indexedAs.some((status) => status === state.status)) await store.addToIndex(job, state.status);
      await store.removeLeftovers(state, files.values());
    }
  }

  async function sweepClaim(key: string): Promise<void> {
    const claimed = await store.readClaim(key);
    if (claimed) await createFromClaim(context, claimed);
  }

  for await (const claims of batches(store.objects.list(CLAIMS))) {
    signal.throwIfAborted();
    const recent = claims.filter(({ modifiedAt }) => modifiedAt >= changedSince);
    await Promise.all(recent.map(({ key }) => skipIfUnreadable(context, key, () => sweepClaim(key))));
  }
  for await (const batch of batches(store.folders(JOBS))) {
    signal.throwIfAborted();
    // Unfinished jobs go first, since they say which sources are in use.
    for (const hasEnded of [false, true]) {
      const folders = batch.filter(({ files }) => files.has(FILES.ending) === hasEnded);
      await Promise.all(folders.map((folder) => skipIfUnreadable(context, folder.job.id, () => sweepFolder(folder))));
    }
  }
  await finishRecount(usage);
  for (const key of entries) {
    const [, tenant, , id] = key.split('/');
    if (!(await store.has(refOf(`${tenant}/${id}`), 'manifest'))) await store.objects.delete(key);
  }
  // Each of our prefixes in turn, since the bucket may hold other people's uploads too.
  for (const prefix of [JOBS, CLAIMS, INDEX, RESUMABLE_PREFIX, PROBE_PREFIX]) {
    for await (const write of store.objects.listUnfinished(prefix)) {
      const { key, id, activeAt } = write;
      const isAbandoned = activeAt === undefined ? isPastGrace(`${key} ${id}`) : beganAt - activeAt > sweepGraceMs;
      if (!isAbandoned) continue;
      await store.objects.abortUnfinished(write);
      removed.writes++;
    }
  }
  const level = Object.values(removed).some(Boolean) ? 'info' : 'debug';
  log[level]({ removed, ms: Date.now() - beganAt }, 'Swept the store');
  return { beganAt, orphans: Object.fromEntries(orphans) };
}
