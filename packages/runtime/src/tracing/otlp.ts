import {
  defaultTextMapGetter,
  defaultTextMapSetter,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';
import { setGlobalErrorHandler, W3CTraceContextPropagator } from '@opentelemetry/core';
import { OTLPTraceExporter as JsonExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { OTLPTraceExporter as ProtobufExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
import type { Log } from '../log.ts';
import type { Span, TraceContext, Tracer } from './tracer.ts';

const KINDS = {
  server: SpanKind.SERVER,
  client: SpanKind.CLIENT,
  consumer: SpanKind.CONSUMER,
  internal: SpanKind.INTERNAL,
};

/** The SDK itself reads the variables for the endpoint, headers, sampler, batching and resource. */
export function otlpTracer(service: string, protocol: 'http/protobuf' | 'http/json', log: Log): Tracer {
  const warn = (err: unknown): void => log.warn({ err }, 'Spans could not be sent');
  setGlobalErrorHandler(warn);
  const provider = new BasicTracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ 'service.name': `tallyline-${service}` }))
      .merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(protocol === 'http/json' ? new JsonExporter() : new ProtobufExporter())],
  });
  const tracer = provider.getTracer('tallyline');
  const propagator = new W3CTraceContextPropagator();

  return {
    startSpan(name, { kind, parent = {}, attributes, startedAt }): Span {
      const within = propagator.extract(ROOT_CONTEXT, parent, defaultTextMapGetter);
      const span = tracer.startSpan(name, { kind: KINDS[kind], attributes, startTime: startedAt }, within);
      const context: TraceContext = {};
      propagator.inject(trace.setSpan(ROOT_CONTEXT, span), context, defaultTextMapSetter);
      return {
        context,
        end(more, errorType): void {
          span.setAttributes({ ...more, 'error.type': errorType });
          if (errorType) span.setStatus({ code: SpanStatusCode.ERROR });
          span.end();
        },
      };
    },
    close: () => provider.shutdown().catch(warn),
  };
}
