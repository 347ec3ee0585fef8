import { ApiError, ROUTES } from '@tallyline/contracts';
import { type App, baseUrl } from '@tallyline/runtime';
import type { StatusOptions } from '../context.ts';
import { findCompletedJob } from '../lookup.ts';

const WHY_MISSING = {
  result: 'The job has no result file.',
  rejects: 'The job has no rejects file, since no row was skipped.',
  trend: 'The job has no trend file. Ask for a report of totals with "period" set.',
};

export function downloadRoute(app: App, { jobs, settings }: StatusOptions): void {
  app.route({
    ...ROUTES.download,
    async handler(request, reply) {
      const { part = 'result' } = request.query;
      const url = await jobs.downloadUrl(await findCompletedJob(jobs, request), part, baseUrl(request, settings));
      if (!url) throw new ApiError('PART_NOT_FOUND', WHY_MISSING[part]);
      return reply.redirect(url, 302);
    },
  });
}
