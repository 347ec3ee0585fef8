import { ApiError, ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { Ingest } from '../context.ts';
import { accept } from '../submission/accept.ts';
import { optionsOf } from '../submission/options.ts';

export function reportsRoute(scope: App, ingest: Ingest): void {
  scope.route({
    ...ROUTES.createReport,
    onRequest: [ingest.admission.body, ingest.admission.job],
    async handler(request, reply) {
      const { sourceJobId, sourceJobIds, kind, inherit, ...fields } = request.body;
      const options = optionsOf(request, ingest.settings, Object.entries(fields));
      if ((sourceJobId === undefined) === (sourceJobIds === undefined)) {
        throw new ApiError('INVALID_REQUEST', 'The body must have either "sourceJobId" or "sourceJobIds".');
      }
      const sources = sourceJobId === undefined ? { sourceJobIds: sourceJobIds ?? [] } : { sourceJobId };
      return accept(ingest, reply, { input: { ...sources, kind, inherit }, options });
    },
  });
}
