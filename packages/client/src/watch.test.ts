import { expect, test } from 'vitest';
import { startSite } from '../../../tests/support/site.ts';
import { JobFailedError, Tallyline } from './index.ts';

const stream = (response) => response.writeHead(200, { 'content-type': 'text/event-stream' });
const event = (job) => `data: ${JSON.stringify(job)}\n\n`;
const idsOf = (url) => new URLSearchParams(url.split('?')[1]).get('ids').split(',');

test('reconnects a stream that ends or breaks, and yields each change once', async () => {
  const running = (progress) => event({ status: 'processing', progress });
  const answers = [
    (response) => response.end(`: heartbeat\n\n${running(10)}`),
    (response) => response.write(`${running(10)}data: {"sta`, () => response.destroy()),
    (response) => response.write(running(60) + event({ status: 'completed', progress: 100 })),
  ];
  const { url } = await startSite((response, _, count) => answers[count - 1](stream(response)));
  const seen = [];
  await new Tallyline({ url }).wait('j1', { onProgress: ({ progress }) => seen.push(progress) });
  expect(seen).toEqual([10, 60, 100]);
});

test.each([
  [{ status: 'failed', error: 'No such column', errorCode: 'COLUMN_NOT_FOUND' }, 'COLUMN_NOT_FOUND'],
  [{ status: 'cancelled' }, 'CANCELLED'],
])('throws a job that ends as %j', async (job, code) => {
  const { url } = await startSite((response) => stream(response).end(event(job)));
  const error = await new Tallyline({ url }).wait('j1').catch((error) => error);
  expect(error).toBeInstanceOf(JobFailedError);
  expect(error).toMatchObject({ code, job });
});

test('follows 250 jobs with two streams and a poll of 100 ids a request', async () => {
  const done = (id) => ({ id, status: 'completed', progress: 100 });
  const { url, visits } = await startSite((response, { url }) =>
    url.startsWith('/api/jobs')
      ? response.end(JSON.stringify({ jobs: idsOf(url).map(done) }))
      : stream(response).end(event(done(url.split('/').at(-1)))),
  );
  const client = new Tallyline({ url, maxStreams: 2 });
  const ids = Array.from({ length: 250 }, (_, index) => `j${index}`);
  expect(await Promise.all(ids.map((id) => client.wait(id)))).toEqual(ids.map(done));
  const polls = visits.filter(({ url }) => url.startsWith('/api/jobs'));
  expect(polls.map(({ url }) => idsOf(url).length)).toEqual([100, 100, 48]);
  expect(visits).toHaveLength(5);
});

test('a polled job that is deleted or given up leaves the others be', async () => {
  const stop = new AbortController();
  const { url } = await startSite((response, { url }, count) => {
    stop.abort('enough');
    const status = count < 3 ? 'processing' : 'completed';
    const known = idsOf(url).filter((id) => id !== 'deleted');
    response.end(JSON.stringify({ jobs: known.map((id) => ({ id, status })) }));
  });
  const client = new Tallyline({ url, maxStreams: 0 });
  const waits = [client.wait('deleted'), client.wait('given-up', { signal: stop.signal }), client.wait('kept')];
  expect(await Promise.allSettled(waits)).toMatchObject([
    { reason: { code: 'JOB_NOT_FOUND' } },
    { reason: 'enough' },
    { value: { id: 'kept', status: 'completed' } },
  ]);
});
