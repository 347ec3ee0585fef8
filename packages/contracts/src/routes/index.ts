import { creatingRoutes } from './creating.ts';
import { operatingRoutes } from './operating.ts';
import type { Route } from './parts.ts';
import { readingRoutes } from './reading.ts';
import { resumableRoutes } from './resumable.ts';

/**
 * Every route's address, request schemas and reply schemas, by its operation id. A service spreads an entry into
 * Fastify's `route()` and adds the handler, whose request and reply take their types from it. The OpenAPI document is
 * made from the same entries. They stand here, not beside their handlers, so that one service can describe them all.
 */
export const ROUTES = {
  ...creatingRoutes,
  ...readingRoutes,
  ...resumableRoutes,
  ...operatingRoutes,
} satisfies Record<string, Route>;
