import { ApiError, type Job, ROUTES } from '@tallyline/contracts';
import type { JobRef, JobState } from '@tallyline/jobs';
import { type App, baseUrl } from '@tallyline/runtime';
import type { FastifyReply } from 'fastify';
import { Gauge } from 'prom-client';
import type { StatusOptions } from '../context.ts';
import { type EventStream, openEventStream } from '../event-stream.ts';
import { findJob, jobOf, noSuchJob } from '../lookup.ts';

const HEARTBEAT_MS = 15_000;

const wantsJson = (accept = ''): boolean => /application\/json/i.test(accept) && !/text\/event-stream/i.test(accept);

export function statusRoute(app: App, { jobs, settings, heartbeatMs = HEARTBEAT_MS }: StatusOptions): void {
  const open = new Gauge({ name: 'tallyline_open_streams', help: 'Open event streams', registers: [app.metrics] });
  const present = (state: JobState, { request }: FastifyReply): Promise<Job> =>
    jobs.present(state, baseUrl(request, settings));

  /** Aborts when the client leaves or the service stops. */
  function lifetimeOf({ raw }: FastifyReply): AbortController {
    const lifetime = new AbortController();
    // Given no reason, each abort would build an exception with a stack.
    const end = (): void => lifetime.abort('ended');
    app.stopping.addEventListener('abort', end, { signal: lifetime.signal });
    raw.once('close', end);
    if (raw.req.socket.destroyed || app.stopping.aborted) end();
    return lifetime;
  }

  async function awaitEnd(job: JobRef, reply: FastifyReply, seconds: number): Promise<JobState | undefined> {
    const lifetime = lifetimeOf(reply);
    const timer = setTimeout(() => lifetime.abort(), seconds * 1000);
    let latest: JobState | undefined;
    try {
      for await (latest of jobs.watch(job, lifetime.signal));
    } finally {
      clearTimeout(timer);
    }
    // A watch that ends by itself before the final state means that the job is gone.
    if (!lifetime.signal.aborted) return latest?.ending && latest;
    return latest ?? jobs.get(job);
  }

  async function stream(job: JobRef, reply: FastifyReply): Promise<void> {
    const { signal } = lifetimeOf(reply);
    // The headers wait for the first state, so that an unknown job or an outage is still an ordinary error.
    let events: EventStream | undefined;
    try {
      for await (const state of jobs.watch(job, signal)) {
        const presented = await present(state, reply);
        if (!events) open.inc();
        events ??= openEventStream(reply, heartbeatMs, signal);
        await events.send(presented);
      }
    } catch (err) {
      if (!events) throw err;
      if (!signal.aborted) reply.log.warn({ err, jobId: job.id }, 'An event stream ended early');
    }
    if (!events) throw signal.aborted ? stopping() : noSuchJob();
    events.end();
    open.dec();
  }

  app.route({
    ...ROUTES.status,
    // A HEAD request would hold a stream that can carry nothing.
    exposeHeadRoute: false,
    async handler(request, reply): Promise<Job | undefined> {
      const { wait } = request.query;
      if (wait) return present((await awaitEnd(jobOf(request), reply, wait)) ?? noSuchJob(), reply);
      if (wait === 0 || wantsJson(request.headers.accept)) return present(await findJob(jobs, request), reply);
      await stream(jobOf(request), reply);
    },
  });
}

const stopping = (): ApiError => new ApiError('UNAVAILABLE', 'This replica is stopping. Try again shortly.');
