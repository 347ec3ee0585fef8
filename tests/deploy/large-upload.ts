// Streams one large file through the gateway's own configuration, and checks its totals: npm run test:gateway [-- GB]
import assert from 'node:assert/strict';
import { Tallyline } from '@tallyline/client';
import { sales, totalsOf } from './rig/sales.ts';
import { startStack } from './rig/stack.ts';
import { uploadInHalves } from './rig/upload.ts';

const file = sales(Number(process.argv[2] ?? 1) * 1e9);
const stack = await startStack({ ingest: 2, processor: 2, status: 2 });
try {
  const client = new Tallyline({ url: stack.url });
  const id = await uploadInHalves(stack, file, { 'content-length': file.size });
  const progress = [];
  const { metrics } = await client.wait(id, { onProgress: (job) => progress.push(job.progress) });
  assert.deepEqual(await totalsOf(client, id), file.totals);
  assert.ok(progress.length > 2, `Progress did not arrive live: ${progress}`);

  console.log(`${metrics.bytes} bytes, ${metrics.shards} shards, ${progress.length} events, exact totals`);
  for (const [role, replicas] of Object.entries(stack.replicas)) {
    const peaks = replicas.map(({ peakResidentBytes }) => Math.round(peakResidentBytes / 1e6));
    console.log(`${role}: at most ${Math.max(...peaks)} MB resident`);
  }
  await client.delete(id);
} finally {
  await stack.stop();
}
