import { ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { StatusOptions } from '../context.ts';

export function usageRoute(app: App, { jobs }: StatusOptions): void {
  app.route({ ...ROUTES.usage, handler: (request) => jobs.usage(request.tenant) });
}
