import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type { FastifyBaseLogger, FastifyInstance } from 'fastify';
import type { Registry } from 'prom-client';
import type { TraceContext } from '../tracing/tracer.ts';

/** A Fastify instance whose routes take their types from their schemas. */
export type App = FastifyInstance<Server, IncomingMessage, ServerResponse, FastifyBaseLogger, TypeBoxTypeProvider>;

declare module 'fastify' {
  interface FastifyInstance {
    /** What `/metrics` serves. */
    metrics: Registry;
    /** Aborts when `close()` is called. Whatever holds a reply open must then end it. */
    stopping: AbortSignal;
  }

  interface FastifyRequest {
    /** The caller's tenant. Set on every route behind `guardApi`. */
    tenant: string;
    /** The job that the request created, for its log line. */
    jobId: string | undefined;
    /** Names the request's span, while tracing is on. */
    trace: TraceContext | undefined;
    /** The error code of the reply, if any, for its log line and the metrics. */
    refusal: string | undefined;
  }
}
