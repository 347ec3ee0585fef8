import { parseDecimal } from '@tallyline/contracts/decimal';
import { openStore, StoreDamagedError } from '@tallyline/storage';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../tests/support/processes.ts';
import { JobStore } from '../store/job-store.ts';
import { outputKey } from '../store/keys.ts';
import { pagesOf } from './pages.ts';
import { tableBytes } from './write-table.ts';

const row = (department, totalExact) => ({ department, total: Number(totalExact), totalExact, rows: 1 });

async function stored(departments, more = {}) {
  const orders = {
    department: departments,
    total: departments.toSorted((a, b) => a.total - b.total),
    '-total': departments.toSorted((a, b) => b.total - a.total),
  };
  const places = new Map(departments.map((one, place) => [one, place]));
  const store = await openStore({ kind: 'directory', path: scratchFolder() });
  const manifest = { tenant: 'acme', id: 'id' };
  const result = {
    functions: ['sum'],
    rejects: [],
    order: (_, { descending }) => orders[descending ? '-total' : 'total'].map((one) => places.get(one)),
    rows: (order) => order?.map((place) => departments[place]) ?? departments,
    trendAccumulators: (place) => [[parseDecimal(more.trend()[place].totalExact)]],
    ...more,
  };
  const bytes = Buffer.concat([...tableBytes(result, 'trend' in more)]);
  await store.put(outputKey(manifest, 'run', 'table'), bytes);
  const reads = [];
  const read = (key, range) => reads.push(range.end - range.start) && store.read(key, range);
  const output = { run: 'run', tableBytes: bytes.length };
  const state = { manifest, ending: { status: 'completed', output, columns: more.columns } };
  return {
    pages: pagesOf(new JobStore({ read, stat: (key) => store.stat(key) })),
    store,
    state,
    orders,
    reads,
    size: bytes.length,
  };
}

const many = (count) =>
  Array.from({ length: count }, (_, at) => ({
    ...row(`${['Café', 'A "b"\n', '日本\\', 'Toys'][at % 4]} ${at}`, `${((at * 7919) % 10_007) - 5000}.25`),
    date: at % 2 ? '2024-01-31' : null,
  }));

test.each([0, 1, 1000, 4321])('any page of %i departments is that slice of the sorted matches', async (count) => {
  const { pages, state, orders } = await stored(many(count), { columns: { keys: ['Shop'], measures: ['Net'] } });
  const queries = fc.record({
    offset: fc.oneof(fc.nat(5000), fc.constantFrom(0, 999, 1000)),
    limit: fc.oneof(fc.integer({ min: 1, max: 2500 }), fc.constant(1000)),
    sort: fc.constantFrom('department', 'total', '-total', 'Net', '-Net'),
    search: fc.constantFrom(undefined, '', 'CAFÉ', '"b"', '\\', 'n', '","', '12', '.25'),
  });
  const property = fc.asyncProperty(queries, async (query) => {
    const { offset, limit, sort, search = '' } = query;
    const matches = orders[sort.replace('Net', 'total')].filter(({ department }) =>
      department.toLowerCase().includes(search.toLowerCase()),
    );
    expect(JSON.stringify(await pages.departments(state, query))).toBe(
      JSON.stringify({ data: matches.slice(offset, offset + limit), page: { offset, limit, total: matches.length } }),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test('a page deep in a large table takes two small reads', async () => {
  const { pages, state, orders, reads, size } = await stored(many(60_000));
  const { data } = await pages.departments(state, { offset: 43_990, limit: 20, sort: '-total' });
  expect(data).toEqual(orders['-total'].slice(43_990, 44_010));
  expect(reads).toHaveLength(2);
  expect(reads[0] + reads[1]).toBeLessThan(size / 40);
});

test('a table that has gone is a missing job only if the job has gone too', async () => {
  const { pages, store, state } = await stored(many(1));
  const read = () => pages.departments(state, { offset: 0, limit: 1 });
  await store.deletePrefix('jobs/');
  await expect(read()).rejects.toMatchObject({ code: 'JOB_NOT_FOUND' });
  await store.put('jobs/acme/id/manifest.json', '{}');
  await expect(read()).rejects.toBeInstanceOf(StoreDamagedError);
});

test('a search ignores case and composition in any script', async () => {
  const { pages, state } = await stored(['Οσμή', 'Café'].map((name) => ({ ...row(name, '1'), date: null })));
  for (const search of ['ΟΣ', 'cafe\u0301']) {
    expect((await pages.departments(state, { offset: 0, limit: 9, search })).page.total).toBe(1);
  }
});

test('a trend folds all but the departments furthest from zero, exactly', async () => {
  const small = Array.from({ length: 30 }, (_, at) => ({
    ...row(`Small ${at}`, '0.1'),
    period: at ? '2024-01' : null,
  }));
  const trend = [
    { ...row('Gain', '50'), period: '2024-01' },
    { ...row('Loss', '-70.005'), period: '2024-02' },
    { ...row('Slip', '-3.25'), period: '2024-01' },
    ...['0.25', '0.75'].map((total) => ({ ...row(`Part ${total}`, total), period: '2024-03' })),
    ...small,
  ];
  const rejects = [{ line: 7, reason: 'No name', column: '', text: ',"1"' }];
  const { pages, state } = await stored(trend, { trend: () => trend, rejects });
  const all = { offset: 0, limit: 99 };
  const { data } = await pages.trend(state, { ...all, top: 2 });
  expect(data.map(({ department, period, totalExact, rows }) => [department, period, totalExact, rows])).toEqual([
    ['Loss', '2024-02', '-70.005', 1],
    ['Gain', '2024-01', '50', 1],
    ['', '2024-01', '-0.35', 30],
    ['', '2024-03', '1', 2],
    ['', null, '0.1', 1],
  ]);
  expect((await pages.trend(state, all)).data).toEqual(trend);
  expect((await pages.rejects(state, all)).data).toEqual(rejects);
});
