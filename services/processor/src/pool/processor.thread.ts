import { parentPort, workerData } from 'node:worker_threads';
import { JobError } from '@tallyline/contracts';
import { openStore } from '@tallyline/storage';
import { advance } from '../steps/advance.ts';
import type { Assignment } from '../steps/assignment.ts';
import { scanShard } from '../steps/shards.ts';
import type { Order, Progress, Reply, ThreadSettings } from './messages.ts';
import { reclaim } from './reclaim.ts';

const CHECK_EVERY_MS = 50;

const settings: ThreadSettings = workerData;
const opening = openStore(settings.store);

export default async function run({ id, work, manifest, startedAt, sharesThread, stop }: Order): Promise<Reply> {
  const controller = new AbortController();
  const { signal } = controller;
  const checkStop = (): void => {
    if (Atomics.load(stop, 0) !== 0) controller.abort();
  };
  const assignment: Assignment = {
    ...settings,
    store: await opening,
    manifest,
    upload: work.upload,
    startedAt,
    signal,
    checkStop() {
      checkStop();
      signal.throwIfAborted();
      if (!sharesThread) reclaim();
    },
    reclaim() {
      if (!sharesThread) reclaim(true);
    },
    report: (part, points) => parentPort?.postMessage({ id, part, points } satisfies Progress),
  };
  // The work checks as it goes. The timer is for when it is waiting on the store.
  const checks = setInterval(checkStop, CHECK_EVERY_MS);
  try {
    if (!('shard' in work)) return { step: await advance(assignment, work.checkpoint) };
    await scanShard(assignment, work.shard);
    return {};
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    return { fault: { code: error.code, message: error.message, choices: error.choices } };
  } finally {
    clearInterval(checks);
    assignment.reclaim();
  }
}
