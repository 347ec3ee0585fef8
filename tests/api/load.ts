// Many large uploads and many open event streams at once, against services that this script starts on loopback.
// npm run test:load -- [--uploads 200] [--megabytes 20] [--streams 2000] [--store s3|directory]
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { startCluster } from '../support/index.ts';

const MOST_RESIDENT_MB = 512;
const DEADLINE_MS = 20 * 60_000;
const STREAMED_JOBS = 100;
const ROW = 'Toys,2023-08-01,1.5\n';

const flag = (value) => ({ type: 'string', default: value });
const { values } = parseArgs({
  options: { uploads: flag('200'), megabytes: flag('20'), streams: flag('2000'), store: flag('s3') },
});
const [uploads, megabytes, streams] = [values.uploads, values.megabytes, values.streams].map(Number);
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));
const peakMb = (service) => Math.round(service.peakResidentBytes / 1e6);
const salesOf = (rows) => Buffer.from(`Department,Date,Sales\n${ROW.repeat(rows)}`);

setTimeout(() => assert.fail('The load did not end in time'), DEADLINE_MS).unref();
// The processor joins later, so that the streams' jobs stay pending until every stream is open.
const cluster = await startCluster({ store: values.store, processor: 0 });
const [[ingest], [status]] = [cluster.ingest, cluster.status];

async function send(url, options, body?) {
  const sending = request(url, { ...options, agent: false });
  const [response] = await once(sending.end(body), 'response');
  // A refused body fails to be written once the service hangs up, by when its reply is here.
  sending.on('error', () => {});
  return response;
}

let refusals = 0;
async function upload(body, key) {
  for (;;) {
    const headers = { 'idempotency-key': key, connection: 'keep-alive' };
    const response = await send(`${ingest.url}/api/upload`, { method: 'POST', headers }, body);
    const reply = JSON.parse((await response.toArray()).join(''));
    if (response.statusCode === 202) return reply.jobId;
    assert.equal(response.statusCode, 503, reply.error);
    refusals++;
    await sleep(Number(response.headers['retry-after']) * 1000 * (1 + Math.random()));
  }
}

const follow = (id) => send(`${status.url}/api/status/${id}`, {});
const lastEvent = async (stream) =>
  JSON.parse(
    (await stream.toArray())
      .join('')
      .match(/(?<=^data: ).*/gm)
      .at(-1),
  );
const redisConnections = async () =>
  Number(/connected_clients:(\d+)/.exec(await cluster.redis.command('INFO', 'clients'))[1]);

async function manyStreams() {
  const ids = await times(STREAMED_JOBS, (index) => upload(salesOf(2), `small ${index}`));
  const before = await redisConnections();
  const open = await times(streams, (index) => follow(ids[index % ids.length]));
  const during = await redisConnections();
  await cluster.add('processor');
  for (const job of await Promise.all(open.map(lastEvent))) assert.equal(job.metrics?.totalExact, '3', job.error);
  console.log(`${streams} streams: each got its final event. The status service peaked at ${peakMb(status)} MB.`);
  console.log(`Redis connections: ${before} before, ${during} with every stream open.`);
  assert.equal(during, before);
}

async function manyUploads() {
  const rows = Math.round((megabytes * 1e6) / ROW.length);
  const body = salesOf(rows);
  const began = performance.now();
  const ids = await times(uploads, (index) => upload(body, `large ${index}`));
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  assert.equal(new Set(ids).size, uploads);
  for (const id of ids) {
    const job = await lastEvent(await follow(id));
    assert.equal(job.metrics?.totalExact, String(rows * 1.5), job.error);
  }
  console.log(`${uploads} uploads of ${megabytes} MB to ${values.store}: accepted in ${seconds} s, all totals exact.`);
  console.log(`${refusals} tries got a 503. The ingest service peaked at ${peakMb(ingest)} MB.`);
  assert.ok(peakMb(ingest) <= MOST_RESIDENT_MB, `The ingest service passed ${MOST_RESIDENT_MB} MB`);
}

try {
  await manyStreams();
  await manyUploads();
} finally {
  await cluster.stop();
}
process.exit(0);
