/** The headers of W3C Trace Context, by which a span names its parent in another process. */
export interface TraceContext {
  traceparent?: string;
  tracestate?: string;
}

type Attributes = Record<string, string | number | undefined>;

export interface SpanOptions {
  kind: 'server' | 'client' | 'consumer' | 'internal';
  /** Without a valid one, the span begins a new trace. */
  parent: TraceContext | undefined;
  attributes: Attributes;
  /** Epoch milliseconds. Default: now. */
  startedAt?: number;
}

export interface Span {
  /** The `parent` of its children. */
  context: TraceContext;
  /** With an `errorType`, the span is marked as failed. It is a code or a class, as a message may quote a file. */
  end(attributes?: Attributes, errorType?: string): void;
}

/** The little of OpenTelemetry that the services use, so that they need not load it while tracing is off. */
export interface Tracer {
  startSpan(name: string, options: SpanOptions): Span;
  /** Sends the spans that are still buffered. */
  close(): Promise<void>;
}
