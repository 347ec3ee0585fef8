import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { expect, test } from 'vitest';
import { apiAt, sales } from '../reliability/scene.ts';
import { makeCertificate } from '../support/certificate.ts';
import { startCluster } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { listen } from '../support/ports.ts';

describeWith(['redis', 's3', 'openssl'], 'S3 behind TLS', () => {
  test('carries jobs whose shards are read at once, and one that writes as it reads', async ({ onTestFinished }) => {
    const cluster = await startCluster({ ingest: 0, processor: 0, status: 0 });
    onTestFinished(cluster.stop);
    const { cert, key } = makeCertificate();
    const { hostname, port } = new URL(cluster.bucket.endpoint);
    const front = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, (socket) =>
      pipeline(socket, connect(Number(port), hostname), socket, () => {}),
    );
    onTestFinished(() => void front.close());
    const env = {
      S3_ENDPOINT: `https://127.0.0.1:${await listen(front)}`,
      S3_PUBLIC_ENDPOINT: cluster.bucket.endpoint,
      NODE_EXTRA_CA_CERTS: cert,
      SHARD_BYTES: '4MiB',
    };
    await Promise.all(['ingest', 'processor', 'status'].map((role) => cluster.add(role, env)));
    const api = apiAt(cluster.url);

    // These share one thread, and so the buffer that its sockets read into.
    const small = await Promise.all([1, 2, 3, 4, 5, 6].map((n) => sales('narrow', 5000 * n)));
    const large = await sales('narrow', 600_000);
    const files = [large, ...small];
    const ids = await Promise.all(files.map((file) => api.upload(file)));
    await Promise.all(ids.map((id, at) => api.expectTotals(id, files[at])));

    const rows = await api.report({ sourceJobId: ids[0], kind: 'rows' });
    expect(await api.ended(rows)).toMatchObject({ status: 'completed' });
    const lines = (text) => String(text).trimEnd().split('\n').length;
    expect(lines(await api.download(rows))).toBe(lines(large.bytes));
  });
});
