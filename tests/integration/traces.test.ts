import { expect, onTestFinished, test } from 'vitest';
import { Caller } from '../api/rig/caller.ts';
import { startCluster, startServe, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { startSite } from '../support/site.ts';
import { makeSales } from './sales.ts';

const [TRACE, CALLER] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];
const traceparent = `00-${TRACE}-${CALLER}-01`;

const attribute = ({ attributes }, name) => attributes.find(({ key }) => key === name)?.value.stringValue;
const spansIn = ({ body }) =>
  JSON.parse(body).resourceSpans.flatMap(({ resource, scopeSpans }) =>
    scopeSpans.flatMap(({ spans }) => spans.map((span) => ({ ...span, service: attribute(resource, 'service.name') }))),
  );

describeWith(['redis'], 'tracing', () => {
  test("follows a job from the caller's span through ingest, the queue, each shard and the webhook", async () => {
    const collector = await startSite((response) => response.end('{}'));
    const receiver = await startSite((response, _, count) => response.writeHead(count === 1 ? 500 : 204).end());
    const cluster = await startCluster({
      store: 'directory',
      env: {
        ...{ OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' },
        ...{ WEBHOOK_SECRETS: 'whsec_AAAA', WEBHOOK_RETRY_MS: '50', OUTBOUND_ALLOW_HOSTS: '127.0.0.1' },
        SHARD_BYTES: '1MiB',
      },
    });
    onTestFinished(() => cluster.stop());
    const api = new Caller(cluster.url);
    const query = `?callbackUrl=${receiver.url}/hush`;
    const id = await api.idOf(api.upload(makeSales(3_000_000).file, query, { traceparent, tracestate: 'shop=7' }));
    const { shards } = (await api.ended(id)).metrics;
    expect(shards).toBeGreaterThan(1);
    await until('the webhook', async () => (await api.job(id)).webhook.state === 'delivered');
    // Stopping sends the spans that are still buffered.
    expect(await Promise.all([cluster.ingest[0].stop(), cluster.processor[0].stop()])).toEqual([0, 0]);

    const [request, ...others] = collector.visits
      .flatMap(spansIn)
      .filter(({ traceId }) => traceId === TRACE)
      .sort((a, b) => a.service.localeCompare(b.service));
    expect(request).toMatchObject({ name: 'POST /api/upload', service: 'tallyline-ingest', parentSpanId: CALLER });
    const named = (name) => others.filter((span) => span.name === name);
    const counts = ['process', 'shard', 'merge', 'queue', 'webhook'].map((name) => named(name).length);
    expect(counts).toEqual([1, shards, 1, shards + 1, 2]);
    for (const span of others) {
      expect([span.service, span.parentSpanId]).toEqual(['tallyline-processor', request.spanId]);
      expect(attribute(span, 'tallyline.job_id')).toBe(id);
    }
    expect(named('webhook').map(({ status }) => status.code)).toEqual([2, 0]);
    expect(receiver.visits.map(({ headers }) => [headers.traceparent, headers.tracestate])).toEqual(
      named('webhook').map(({ spanId }) => [`00-${TRACE}-${spanId}-01`, 'shop=7']),
    );
    expect(collector.visits.map(({ body }) => body).join()).not.toContain('hush');
  });

  test('speaks protobuf by default, and loads nothing while its variables are unset', async () => {
    const collector = await startSite((response) => response.end());
    async function loadsSdk(env) {
      const serve = await startServe({ NODE_DEBUG: 'esm', ...env });
      await new Caller(serve.url).upload(undefined, '', { traceparent });
      expect(await serve.stop()).toBe(0);
      return /dist\/otlp-/.test(serve.output);
    }
    expect([await loadsSdk({}), await loadsSdk({ OTEL_EXPORTER_OTLP_ENDPOINT: collector.url })]).toEqual([false, true]);
    expect(collector.visits[0]).toMatchObject({
      url: '/v1/traces',
      headers: { 'content-type': 'application/x-protobuf' },
    });
    expect(collector.visits.some(({ body }) => body.includes(Buffer.from(TRACE, 'hex')))).toBe(true);
  });
});
