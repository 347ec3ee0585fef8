import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Caller, refusal } from '../api/rig/caller.ts';
import { runTallyline, type Serve, scratchFolder, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';

// Each shop is named once, above rows enough to span several shards.
const TIMES = 20_000;
const rowsOf = (shop, web, till) =>
  `${shop},Web,2025-01-05,${web}\n,Till,2025-02-05,${till}\n${`,Web,2025-01-05,${web}\n,Till,2025-02-05,${till}\n`.repeat(TIMES - 1)}`;
const FILE = `Shop,Channel,Date,Units,Price\n${rowsOf('North', '2,0.25', '1,')}${rowsOf('South', '3,1.5', '4,0.5')}`;
const QUESTION = {
  keys: ['Shop', 'Channel'],
  measures: ['sum(Units * Price) as Revenue', 'mean(Units) as Basket', 'count() as Lines'],
  blankNames: 'fill',
  period: 'month',
};
const CSV = `Shop,Channel,Revenue,Basket,Lines
North,Till,,1,20000
North,Web,10000,2,20000
South,Till,40000,4,20000
South,Web,90000,3,20000
`;

describeWith(['redis'], 'a question of two keys and three measures', () => {
  let serve: Serve;
  let api: Caller;
  let id: string;
  const queryOf = (options) =>
    `?${new URLSearchParams(Object.entries(options).map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]))}`;
  const get = async (path) => (await api.get(`/api/analysis/${id}${path}`)).body;

  beforeAll(async () => {
    serve = await startServe({ SHARD_BYTES: String(256 << 10) });
    api = new Caller(serve.url);
    id = (await api.ended(await api.idOf(api.upload(FILE, queryOf(QUESTION))))).id;
  });
  afterAll(() => serve?.stop());

  test('is answered over shards, in JSON and CSV', async () => {
    const { job, data } = await get('');
    expect(job.columns).toEqual({ keys: ['Shop', 'Channel'], measures: ['Revenue', 'Basket', 'Lines'] });
    expect(job.metrics).toMatchObject({ totalExact: '140000', values: ['140000', '2.5', '80000'] });
    expect(job.metrics.shards).toBeGreaterThan(3);
    expect(data[0]).toEqual({
      department: 'North / Till',
      keys: ['North', 'Till'],
      values: [null, '1', '20000'],
      total: 0,
      totalExact: '0',
      rows: 20_000,
      date: '2025-02-05',
    });
    expect(await (await fetch(job.downloadUrl)).text()).toBe(CSV);
  });

  test('sorts by a measure, with no value last', async () => {
    const sorted = async (sort) => (await get(`?sort=${sort}`)).data.map(({ values }) => values[1]).join('');
    expect(await sorted('Revenue')).toBe('2431');
    expect(await sorted('-Revenue')).toBe('3421');
    expect(await sorted('-Basket')).toBe('4321');
    expect(await api.get(`/api/analysis/${id}?sort=size`)).toMatchObject(refusal(400, 'INVALID_REQUEST', /"-total"/));
  });

  test("joins the trend's lesser groups by their accumulators", async () => {
    expect((await get('/trend?top=1')).data).toMatchObject([
      { department: 'South / Web', period: '2025-01', values: ['90000', '3', '20000'] },
      { department: '', period: '2025-01', values: ['10000', '2', '20000'] },
      { department: '', period: '2025-02', values: ['40000', '2.5', '40000'] },
    ]);
  });

  test("gives one department's trend", async () => {
    expect(await get('/trend?department=South+/+Till')).toMatchObject({
      data: [{ keys: ['South', 'Till'], period: '2025-02', totalExact: '40000' }],
      page: { total: 1 },
    });
    expect((await get('/trend?department=South')).data).toEqual([]);
    expect(await get('/trend?department=South&top=1')).toMatchObject({ code: 'INVALID_REQUEST' });
  });

  test('is refused before the upload if a measure has a mistake', async () => {
    const refused = await api.upload('a,1', queryOf({ measures: ['sum(Unit Price)'] }));
    expect(refused).toMatchObject(refusal(400, 'INVALID_OPTION', /▶Price/));
  });

  test('gets the same answer from upload and sum', async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'shops.csv'), FILE);
    const flags = [
      ...QUESTION.keys.flatMap((key) => ['--key', key]),
      ...QUESTION.measures.flatMap((measure) => ['--measure', measure]),
      ...['--blank-names', 'fill'],
    ];
    await runTallyline(['upload', 'shops.csv', '--url', serve.url, ...flags], { cwd });
    expect(readFileSync(join(cwd, 'shops.totals.csv'), 'utf8')).toBe(CSV);
    expect((await runTallyline(['sum', 'shops.csv', ...flags], { cwd })).stdout).toBe(CSV);
  });
});
