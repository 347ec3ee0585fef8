import { ApiError, ROUTES } from '@tallyline/contracts';
import { refuseUrl } from '@tallyline/outbound';
import type { App } from '@tallyline/runtime';
import type { Ingest } from '../context.ts';
import { accept } from '../submission/accept.ts';
import { optionsOf } from '../submission/options.ts';

/** The last part of the path, or else the host. The rest of a URL may hold credentials. */
function fileNameOf({ pathname, hostname }: URL): string {
  const name = pathname.replace(/;.*/, '').split('/').findLast(Boolean) ?? hostname;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

export function uploadUrlRoute(scope: App, ingest: Ingest): void {
  scope.route({
    ...ROUTES.uploadUrl,
    onRequest: [ingest.admission.body, ingest.admission.job],
    async handler(request, reply) {
      const { url, ...fields } = request.body;
      const options = optionsOf(request, ingest.settings, Object.entries(fields));
      const reason = refuseUrl(url, ingest.settings.outboundAllowHosts ?? []);
      if (reason) throw new ApiError('URL_NOT_ALLOWED', `The URL cannot be fetched: ${reason}.`);
      const fileName = fileNameOf(new URL(url)).slice(0, 500);
      return accept(ingest, reply, { input: { origin: { kind: 'url', url } }, options, fileName });
    },
  });
}
