import { parentPort } from 'node:worker_threads';
import { JobError } from '@tallyline/contracts/errors';
import { pack } from '@tallyline/engine';
import { type Reply, scanShare, type Task } from './share.ts';

async function replyTo(task: Task): Promise<Reply> {
  try {
    return { partials: (await scanShare(task)).map((scanned) => pack(scanned)) };
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    return { fault: { ...error, message: error.message } };
  }
}

parentPort?.on('message', async (task: Task) => parentPort?.postMessage(await replyTo(task)));
