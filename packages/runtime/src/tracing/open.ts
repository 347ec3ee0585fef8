import type { Log } from '../log.ts';
import type { Tracer } from './tracer.ts';

/** Gives a tracer if the standard `OTEL_*` variables ask for traces. Otherwise none of the SDK is loaded. */
export async function openTracer(service: string, log: Log): Promise<Tracer | undefined> {
  const read = (name: string): string | undefined => process.env[`OTEL_${name}`]?.trim().toLowerCase() || undefined;
  const endpoint = read('EXPORTER_OTLP_TRACES_ENDPOINT') ?? read('EXPORTER_OTLP_ENDPOINT');
  const exporters = read('TRACES_EXPORTER') ?? (endpoint ? 'otlp' : 'none');
  if (exporters === 'none' || read('SDK_DISABLED') === 'true') return undefined;

  const protocol = read('EXPORTER_OTLP_TRACES_PROTOCOL') ?? read('EXPORTER_OTLP_PROTOCOL') ?? 'http/protobuf';
  if (!/\botlp\b/.test(exporters) || (protocol !== 'http/protobuf' && protocol !== 'http/json')) {
    // Not fatal: a cluster may set these variables for every pod.
    log.warn(
      { exporters, protocol },
      'Tracing is off. Traces can be sent only by otlp, as http/protobuf or http/json.',
    );
    return undefined;
  }
  const { otlpTracer } = await import('./otlp.ts');
  return otlpTracer(service, protocol, log);
}
