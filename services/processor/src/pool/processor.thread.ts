// The entry point of every thread in the pool.
import { parentPort, workerData } from 'node:worker_threads';
import { JobError } from '@tallyline/contracts';
import { openStore } from '@tallyline/storage';
import type { TaskContext } from '../tasks/context.ts';
import { runMainTask } from '../tasks/main-task.ts';
import { runShardTask } from '../tasks/shard-task.ts';
import { runIfSmall } from '../tasks/small-task.ts';
import { collectIfGrown, collectIfLarge } from './garbage.ts';
import type { ProgressMessage, ThreadReply, ThreadSettings, ThreadTask } from './messages.ts';

const POLL_MS = 50;

const settings: ThreadSettings = workerData;
const opening = openStore(settings.store);

export default async function run(task: ThreadTask): Promise<ThreadReply> {
  const { id, manifest, upload, startedAt, sharesThread, stopFlag } = task;
  const controller = new AbortController();
  const { signal } = controller;
  const pollStopFlag = (): void => {
    if (Atomics.load(stopFlag, 0) !== 0) controller.abort();
  };
  // A shared thread forces no garbage collection, which would cost several times as much as a small job.
  const context: TaskContext = {
    ...settings,
    store: await opening,
    manifest,
    upload,
    startedAt,
    signal,
    throwIfStopped() {
      pollStopFlag();
      signal.throwIfAborted();
      if (!sharesThread) collectIfGrown();
    },
    collectGarbage() {
      if (!sharesThread) collectIfLarge();
    },
    report: (part, points) => parentPort?.postMessage({ id, part, points } satisfies ProgressMessage),
  };
  // A task that is computing calls `throwIfStopped` as it goes. This timer stops one that is waiting for the store.
  const polls = setInterval(pollStopFlag, POLL_MS);
  try {
    if (!task.shard)
      return {
        result: await (sharesThread && !task.checkpoint ? runIfSmall(context) : runMainTask(context, task.checkpoint)),
      };
    await runShardTask(context, task.shard);
    return {};
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    return { error: { code: error.code, message: error.message, choices: error.choices, place: error.place } };
  } finally {
    clearInterval(polls);
    context.collectGarbage();
  }
}
