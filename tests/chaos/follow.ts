import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from '@tallyline/contracts';
import type { Accepted, Scene } from './scene.ts';
import { isFinal } from './witness.ts';

/** Ends when the stream does, whether it is closed or cut. */
async function* eventsOf({ body }: Response): AsyncGenerator<Job> {
  let text = '';
  try {
    for await (const chunk of body.pipeThrough(new TextDecoderStream())) {
      const events = (text + chunk).split('\n\n');
      text = events.pop();
      yield* events.filter((event) => event.startsWith('data: ')).map((event) => JSON.parse(event.slice(6)));
    }
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
  }
}

async function stream({ callers, witness }: Scene, { id, order }: Accepted): Promise<void> {
  const caller = callers[order.tenant];
  for (let tries = 1; ; await caller.backOff(tries++)) {
    const openedAt = performance.now();
    const response = await caller
      .fetch(`/api/status/${id}`, { headers: { accept: 'text/event-stream' } })
      .catch(() => {});
    if (!response) continue;
    let last: Job | undefined;
    for await (const job of eventsOf(response)) {
      witness.saw(job, openedAt);
      if (last && (isFinal(last) || job.progress < last.progress)) {
        throw new Error(`a stream went from ${last.status} ${last.progress}% to ${job.status} ${job.progress}%`);
      }
      last = job;
    }
    witness.streamClosed(id, openedAt);
    if (last && isFinal(last)) return;
    if (response.status === 404) return witness.missed(id);
    if (!response.ok && !caller.isPassing(response)) throw new Error(`a stream was answered ${response.status}`);
  }
}

async function wait({ callers }: Scene, { id, order }: Accepted): Promise<void> {
  let job: Job | undefined;
  do job = await callers[order.tenant].look(id, 'status', '?wait=20');
  while (job && !isFinal(job));
}

/** Reading a lost job queues it again. This client never asks, so the services must find the job by themselves. */
async function webhook({ site, signal }: Scene, { id }: Accepted): Promise<void> {
  while (!site.notified.has(id)) await sleep(100, undefined, { signal });
}

/** Resolves when the client has heard that its job has ended or is gone. */
export const follow = (scene: Scene, job: Accepted) => ({ stream, wait, webhook })[job.order.following](scene, job);
