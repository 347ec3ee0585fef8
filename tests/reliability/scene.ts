import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { scratchFolder, until } from '../support/index.ts';
import { makeSales } from '../support/sales.ts';

/** Timings that let a test see a recovery within seconds. */
export const QUICK = { JOB_LOCK_MS: '1500', SHUTDOWN_TIMEOUT_MS: '5000', PROCESSOR_THREADS: '1' };

export const TINY = { bytes: 'Department,Sales\nToys,1.5\nBooks,2\nToys,3\n', totals: { Books: '2', Toys: '4.5' } };

export async function sales(shape, rows) {
  const path = join(scratchFolder(), 'sales.csv');
  const totals = await makeSales(shape, rows, path);
  return { bytes: await readFile(path), totals };
}

/** The API as any client sees it. */
export function apiAt(url) {
  const json = async (path, init = {}) => {
    const reply = await fetch(`${url}/api${path}`, { headers: { accept: 'application/json' }, ...init });
    if (!reply.ok) throw new Error(`${path} answered ${reply.status}: ${await reply.text()}`);
    return reply.json();
  };
  const post = (path, body, headers = {}) => json(path, { method: 'POST', body, headers });
  const job = (id) => json(`/status/${id}`);
  const when = (id, what, holds) =>
    until(`job ${id} ${what}`, () => job(id).then((state) => holds(state) && state), 90_000);
  const ended = (id) => when(id, 'to end', ({ status }) => status !== 'pending' && status !== 'processing');

  return {
    json,
    job,
    ended,
    upload: async ({ bytes }, query = '', headers = {}) => (await post(`/upload?${query}`, bytes, headers)).jobId,
    report: async (request) =>
      (await post('/reports/csv', JSON.stringify(request), { 'content-type': 'application/json' })).jobId,
    cancel: (id) => post(`/jobs/${id}/cancel`),
    delete: (id) => json(`/analysis/${id}`, { method: 'DELETE' }),
    async download(id, part = 'result') {
      const reply = await fetch(`${url}/api/download/${id}?part=${part}`);
      expect(reply.status).toBe(200);
      return reply.text();
    },
    underWay: (id) => when(id, 'to be under way', ({ status, progress }) => status === 'processing' && progress > 0),

    /** Resolves once the stream is open. Its `events` resolve when it closes. */
    async follow(id) {
      const reply = await fetch(`${url}/api/status/${id}`);
      const parse = (text) => [...text.matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data));
      return { events: reply.text().then(parse) };
    },

    async expectTotals(id, { totals }) {
      const state = await ended(id);
      expect([state.status, state.error]).toEqual(['completed', undefined]);
      const { data } = await until('the totals', () => json(`/analysis/${id}`));
      expect(Object.fromEntries(data.map((row) => [row.department, row.totalExact]))).toEqual(totals);
      return state;
    },
  };
}

/** The names of a job's objects and unfinished writes, with each run's random name as `RUN`. */
export async function objectsOf(store, id) {
  const folder = `jobs/default/${id}/`;
  const names = [];
  for (const listing of [store.list(folder), store.listUnfinished(folder)]) {
    for await (const { key } of listing) names.push(key.slice(folder.length).replace(/^[0-9a-f]{12}\./, 'RUN.'));
  }
  return names.sort();
}

export const COMPLETED_OBJECTS = ['RUN.result.csv', 'ending.json', 'manifest.json', 'upload'];

export async function metric(service, name) {
  const text = await (await fetch(`${service.url}/metrics`)).text();
  return Number(
    text
      .split('\n')
      .find((line) => line.startsWith(`tallyline_${name} `))
      ?.split(' ')[1],
  );
}
