import type { Runner, Task } from '@tallyline/jobs';
import type { Span, Tracer } from '@tallyline/runtime';
import type { Checkpoint, Shard } from './tasks/checkpoint.ts';

async function within<Result>(span: Span, work: Promise<Result>): Promise<Result> {
  try {
    const result = await work;
    span.end();
    return result;
  } catch (error) {
    const { code, name } = error as NodeJS.ErrnoException;
    span.end({}, typeof code === 'string' ? code : name);
    throw error;
  }
}

/** Gives each run of a task a span, and its wait in the queue another, under the request that created the job. */
export function traced(runner: Runner<Checkpoint, Shard>, tracer: Tracer): Runner<Checkpoint, Shard> {
  function startTask(name: string, { manifest, queuedAt }: Task, shard?: Shard): Span {
    const parent = manifest.trace;
    const attributes = { 'tallyline.job_id': manifest.id, 'tallyline.shard': shard?.name };
    if (queuedAt) tracer.startSpan('queue', { kind: 'internal', parent, attributes, startedAt: queuedAt }).end();
    return tracer.startSpan(name, { kind: 'consumer', parent, attributes });
  }

  return {
    ...runner,
    importUpload: (task, ...rest) => within(startTask('import', task), runner.importUpload(task, ...rest)),
    runMain: (task, upload, checkpoint) =>
      within(startTask(checkpoint ? 'merge' : 'process', task), runner.runMain(task, upload, checkpoint)),
    runShard: (task, upload, shard) => within(startTask('shard', task, shard), runner.runShard(task, upload, shard)),
    sendWebhook(webhook) {
      const attributes = { 'tallyline.job_id': webhook.job.id, 'tallyline.attempt': webhook.attempt };
      const span = tracer.startSpan('webhook', { kind: 'client', parent: webhook.trace, attributes });
      return within(span, runner.sendWebhook({ ...webhook, trace: span.context }));
    },
  };
}
