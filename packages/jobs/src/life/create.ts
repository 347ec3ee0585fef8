import { ApiError } from '@tallyline/contracts';
import type { Draft, NewJob } from '../jobs.ts';
import type { Ledger } from '../ledger.ts';
import type { Manifest } from '../records.ts';
import type { Moment } from '../redis/memory.ts';
import { claimKey, folderOf, keyOf } from '../stored/layout.ts';
import { readRecord } from '../stored/read-record.ts';
import { eventually } from './eventually.ts';
import { find } from './find.ts';
import { admit, reconcile } from './learn.ts';
import { fingerprintOf, manifestOf } from './manifest.ts';

export async function discard({ store }: Ledger, draft: Draft): Promise<void> {
  await store.deletePrefix(folderOf(draft)).catch(() => {});
}

/** Stores the manifest, which makes the job exist, and queues it. `unbornAt` is from before it could be found. */
async function establish(ledger: Ledger, manifest: Manifest, unbornAt: Moment = ''): Promise<void> {
  const { store } = ledger;
  const { id, idempotency, options, upload } = manifest;
  // The marker lets a listing alone show which webhooks are owed.
  if (options.callbackUrl) await store.put(keyOf(manifest, 'webhookDue'), '');
  await store.put(keyOf(manifest, 'manifest'), JSON.stringify(manifest));
  // Another request with the key may have made the job, which was then deleted. Deleting removes the claim first.
  if (idempotency && (await readRecord<Manifest>(store, idempotency.claim))?.id !== id) {
    return store.deletePrefix(folderOf(manifest));
  }
  await eventually(ledger, async () => {
    const verdict = await admit(ledger, { manifest, upload, status: 'pending', progress: 0 }, unbornAt);
    if (verdict !== 'known') await reconcile(ledger, manifest);
  });
}

/** Creates the job that a claim describes, in case its maker died or is still at it. */
export async function honourClaim(ledger: Ledger, claimed: Manifest): Promise<void> {
  if (!(await ledger.store.stat(keyOf(claimed, 'manifest')))) await establish(ledger, claimed);
}

/** The manifest of the request that holds the key: this one's, unless another was first. */
async function claim(ledger: Ledger, draft: Draft, job: NewJob, key: string): Promise<Manifest> {
  const { store } = ledger;
  // A repeated report is answered even if its source has been deleted since.
  let holder = 'sourceJobId' in job.input ? await readRecord<Manifest>(store, key) : undefined;
  while (!holder) {
    const idempotency = { claim: key, fingerprint: fingerprintOf(job) };
    const manifest = { ...(await manifestOf(ledger, draft, job)), idempotency };
    holder = (await store.create(key, JSON.stringify(manifest))) ? manifest : await readRecord<Manifest>(store, key);
  }
  return holder;
}

/**
 * With an idempotency key, the job's whole manifest is first written under that key, by a write that only one request
 * can win. That claim is in the store, so it outlives Redis, and it holds all that is needed to finish the creation.
 */
export async function create(ledger: Ledger, draft: Draft, job: NewJob): Promise<{ id: string; replayed: boolean }> {
  const { moment } = ledger.live;
  const key = job.idempotency && claimKey(draft.tenant, job.idempotency.key);
  const manifest = key ? await claim(ledger, draft, job, key) : await manifestOf(ledger, draft, job);
  if (manifest.id !== draft.id) {
    await discard(ledger, draft);
    if (manifest.idempotency?.fingerprint !== fingerprintOf(job)) {
      const message = 'This Idempotency-Key was used with another file or other options. Use a new key for a new job.';
      throw new ApiError('IDEMPOTENCY_CONFLICT', message);
    }
    await honourClaim(ledger, manifest);
    // The first request may have died before it queued the job.
    await eventually(ledger, () => find(ledger, manifest));
    return { id: manifest.id, replayed: true };
  }
  await establish(ledger, manifest, moment);
  return { id: manifest.id, replayed: false };
}
