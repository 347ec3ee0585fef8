import { once } from 'node:events';
import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { Tallyline } from '@tallyline/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { sales, totalsOf } from './rig/sales.ts';
import { STACK_NEEDS, startStack } from './rig/stack.ts';

const CLIENTS = 6;
const MOST_JOBS = 5000;
const STEPS = [
  ['add', 'processor', 'processor'],
  ['remove', 'processor'],
  ['add', 'ingest', 'status'],
  ['remove', 'ingest', 'status'],
  ['add', 'ingest', 'status'],
  ['remove', 'ingest', 'status', 'processor'],
];

// These tests are steps of one deployment's life, and run in order.
describeWith(STACK_NEEDS, 'replicas that come and go behind the gateway', () => {
  let stack: Awaited<ReturnType<typeof startStack>>;
  let client: Tallyline;
  beforeAll(async () => {
    stack = await startStack({ status: 2 }, { SHARD_BYTES: '256KiB' });
    client = new Tallyline({ url: stack.url });
  });
  afterAll(() => stack?.stop());

  async function listedIds() {
    const ids = [];
    let page = { jobs: [], nextCursor: undefined };
    do {
      page = await client.jobs({ cursor: page.nextCursor, limit: 100 });
      ids.push(...page.jobs.map(({ id }) => id));
    } while (page.nextCursor);
    return ids;
  }

  test("without keys, it refuses another site's name that points at loopback", async () => {
    const [reply] = await once(get(`${stack.url}/api/jobs`, { headers: { host: 'elsewhere.example' } }), 'response');
    expect(await json(reply)).toMatchObject({ code: 'ORIGIN_NOT_ALLOWED' });
  });

  test('with no replica, the gateway refuses as a service would', async () => {
    const reply = await fetch(`${stack.url}/api/upload`, { method: 'POST', body: sales(100).text() });
    expect([reply.status, reply.headers.get('retry-after')]).toEqual([503, '2']);
    expect(await reply.json()).toMatchObject({ code: 'UNAVAILABLE', requestId: expect.stringMatching(/^\w{32}$/) });
  });

  test('new replicas are picked up, and events arrive while the stream is open', async () => {
    await Promise.all([stack.add('ingest'), stack.add('ingest')]);
    const id = await client.upload(sales(1e6).text());
    const reply = await fetch(`${stack.url}/api/status/${id}`);

    let events = '';
    for await (const text of reply.body.pipeThrough(new TextDecoderStream())) {
      events += text;
      // The job cannot end, nor the stream close, until its first event has come through.
      if (events.includes('"pending"') && stack.replicas.processor.length === 0) await stack.add('processor');
    }
    const statuses = [...events.matchAll(/^data: ?(.*)/gm)].map(([, data]) => JSON.parse(data).status);
    expect([statuses[0], statuses.at(-1)]).toEqual(['pending', 'completed']);
  });

  test('a rolling restart under load loses no job and doubles none', { timeout: 300_000 }, async () => {
    const ids = await listedIds();
    let rolling = true;
    let ended = 0;
    async function keepBusy(_, turn) {
      for (; rolling && ids.length < MOST_JOBS; turn += CLIENTS + 1) {
        const file = sales(turn % 4 === 0 ? 1e6 + turn : 100 + turn * 50);
        const id = await client.upload(file.text());
        ids.push(id);
        expect(await totalsOf(client, id)).toEqual(file.totals);
        ended++;
      }
    }

    async function roll() {
      const original = Object.values(stack.replicas).flat();
      for (const [action, ...roles] of STEPS) {
        const exitCodes = await Promise.all(roles.map((role) => stack[action](role)));
        if (action === 'remove') expect(exitCodes).toEqual(roles.map(() => 0));
        const before = ended;
        await until(`jobs to end after the step to ${action} ${roles}`, () => ended >= before + CLIENTS);
      }
      expect(original.filter(({ process }) => process.alive)).toEqual([]);
    }

    await Promise.all(
      [...Array.from({ length: CLIENTS }, keepBusy), roll()].map((work) =>
        work.finally(() => {
          rolling = false;
        }),
      ),
    );
    expect((await listedIds()).sort()).toEqual(ids.sort());
  });
});
