import { ApiError, type Deleted, type Job, type JobList, type JobsQuery, ROUTES } from '@tallyline/contracts';
import { type Jobs, matches } from '@tallyline/jobs';
import { type App, baseUrl } from '@tallyline/runtime';
import type { StatusOptions } from '../context.ts';
import { findJob, isVisible, jobOf, noSuchJob } from '../lookup.ts';

const DAY_MS = 86_400_000;

/** A day stands for its first millisecond in `from`, and its last in `to`. */
function timeOf(name: 'from' | 'to', text?: string): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text)) return Number(text);
  const [time, day] = [Date.parse(text), text.slice(0, 10)];
  // `Date` takes February 30 for a day in March.
  if (Number.isNaN(time) || !new Date(day).toISOString().startsWith(day)) {
    throw new ApiError('INVALID_REQUEST', `The parameter "${name}" cannot be "${text}": there is no such day or time.`);
  }
  return name === 'to' && text === day ? time + DAY_MS - 1 : time;
}

async function select(jobs: Jobs, tenant: string, query: JobsQuery): ReturnType<Jobs['list']> {
  const { ids, status, cursor, limit = 50 } = query;
  const statuses = status && [...new Set([status].flat())];
  const filter = { statuses, from: timeOf('from', query.from), to: timeOf('to', query.to) };
  if (ids === undefined) return jobs.list(tenant, { ...filter, cursor, limit });
  const states = await Promise.all([...new Set(ids.split(','))].map((id) => jobs.get({ tenant, id })));
  const found = states.filter((state) => state !== undefined);
  return { jobs: found.filter((state) => matches(state, filter)), nextCursor: null };
}

export function jobRoutes(app: App, { jobs, settings }: StatusOptions): void {
  app.route({
    ...ROUTES.listJobs,
    async handler(request): Promise<JobList> {
      if (request.token && request.query.ids === undefined) {
        throw new ApiError('FORBIDDEN', 'A token cannot list jobs. Ask for those that it made with ?ids=.');
      }
      const page = await select(jobs, request.tenant, request.query);
      const visible = page.jobs.filter((state) => isVisible(request, state));
      const base = baseUrl(request, settings);
      return { ...page, jobs: await Promise.all(visible.map((state) => jobs.present(state, base, true))) };
    },
  });

  app.route({
    ...ROUTES.getJob,
    handler: async (request): Promise<Job> => jobs.present(await findJob(jobs, request), baseUrl(request, settings)),
  });

  app.route({
    ...ROUTES.cancelJob,
    async handler(request): Promise<Job> {
      const state = (await jobs.cancel(jobOf(request))) ?? noSuchJob();
      if (state.status === 'cancelled') return jobs.present(state, baseUrl(request, settings));
      throw new ApiError('JOB_ENDED', `The job has already ${state.status}. DELETE /api/analysis/:id removes it.`);
    },
  });

  app.route({
    ...ROUTES.deleteJob,
    handler: async (request): Promise<Deleted> =>
      (await jobs.delete(jobOf(request))) ? { success: true } : noSuchJob(),
  });
}
