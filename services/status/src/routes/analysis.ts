import { type Analysis, ApiError, type PageQuery, type Rejects, ROUTES, type Trend } from '@tallyline/contracts';
import type { PageRange } from '@tallyline/jobs';
import { type App, baseUrl } from '@tallyline/runtime';
import type { StatusOptions } from '../context.ts';
import { findCompletedJob, findJob } from '../lookup.ts';

const rangeOf = ({ offset = 0, limit = 10_000 }: PageQuery): PageRange => ({ offset, limit });

export function analysisRoutes(app: App, { jobs, settings }: StatusOptions): void {
  app.route({
    ...ROUTES.analysis,
    async handler(request): Promise<Analysis> {
      const state = await findJob(jobs, request);
      const { sort, search } = request.query;
      const [job, { data, page }] = await Promise.all([
        jobs.present(state, baseUrl(request, settings)),
        jobs.departments(state, { ...rangeOf(request.query), sort, search }),
      ]);
      return { job, data: job.status === 'completed' && job.kind === 'totals' ? data : null, page };
    },
  });

  app.route({
    ...ROUTES.trend,
    async handler(request): Promise<Trend> {
      const state = await findCompletedJob(jobs, request);
      const { kind, options } = state.manifest;
      if (kind !== 'totals' || !options.period) {
        throw new ApiError('PART_NOT_FOUND', 'The job has no trend. Ask for a report of totals with "period" set.');
      }
      const { department, top } = request.query;
      if (department !== undefined && top !== undefined) {
        throw new ApiError('INVALID_REQUEST', 'Give the parameter "department" or "top", not both.');
      }
      return jobs.trend(state, { ...rangeOf(request.query), department, top });
    },
  });

  app.route({
    ...ROUTES.rejects,
    handler: async (request): Promise<Rejects> =>
      jobs.rejects(await findCompletedJob(jobs, request), rangeOf(request.query)),
  });
}
