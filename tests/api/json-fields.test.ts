import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Serve, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { Caller } from './rig/caller.ts';

describeWith(['redis'], 'the other fields of JSON rows', () => {
  let serve: Serve;
  let api: Caller;
  beforeAll(async () => {
    serve = await startServe();
    api = new Caller(serve.url);
  });
  afterAll(() => serve?.stop());

  async function resultOf(replying) {
    const id = await api.idOf(replying);
    await api.ended(id);
    const { job, data } = (await api.get(`/api/analysis/${id}`)).body;
    expect(job.error).toBeUndefined();
    const figures = Object.fromEntries((data ?? []).map((row) => [row.department, row.values ?? row.totalExact]));
    return { id, job, figures };
  }
  const upload = (data, options = {}) => resultOf(api.post('/api/upload/json', { data, options }));
  const report = (sourceJobId, kind, options = {}) =>
    resultOf(api.post('/api/reports/csv', { sourceJobId, kind, options }));
  const download = async ({ job }) => (await fetch(job.downloadUrl)).text();

  test('change nothing while no option names them', async () => {
    const rows = [
      { department: 'Toys', date: '2023-08-01', sales: '1,50' },
      { department: 'Books', sales: 'n/a' },
      { department: null, sales: null },
    ];
    const others = { category: 'A', amount: 1.234, Date: '01/02/03', Sales: 5, customer: { id: [7] }, paid: true };
    async function everything(data) {
      const { id, job, figures } = await upload(data, { period: 'month', maxSkipped: 1 });
      const { options, detected, warnings, metrics } = job;
      const rejects = (await api.get(`/api/analysis/${id}/rejects`)).body;
      const rowReport = await download(await report(id, 'rows'));
      return { figures, options, detected, warnings, metrics: { ...metrics, processingTimeMs: 0 }, rejects, rowReport };
    }
    const plain = await everything(rows);
    expect(plain.figures).toEqual({ Toys: '1.5' });
    expect(await everything(rows.map((row) => ({ ...others, ...row })))).toEqual(plain);
  });

  test('can be grouped by and filtered on, with the default fields keeping their roles', async () => {
    const rows = [
      { department: 'Toys', date: '2023-08-01', Date: 'x', sales: 1, amount: 100, category: 'A' },
      { department: 'Toys', date: '2023-08-02', sales: 2, amount: 200, category: 'B', paid: true },
    ];
    const byCategory = await upload(rows, { groupBy: 'category', from: '2023-08-02' });
    expect([byCategory.figures, byCategory.job.warnings]).toEqual([{ B: '2' }, []]);
    const paid = await upload(rows, { filters: { paid: 'true' } });
    expect([paid.figures, paid.job.warnings]).toEqual([{ Toys: '2' }, []]);
  });

  test('can be keys and measures, of the upload and of a report on it', async () => {
    const rows = [
      { region: 'North', item: 'Nails', quantity: 3, 'unit price': 1.005 },
      { region: 'North', item: 'Nails', quantity: 2, 'unit price': 0.1, type: 'refund' },
      { region: 'South', item: 'Nails', quantity: 1, 'unit price': null },
    ];
    const measures = ['sum(quantity * "unit price") as Revenue', 'count()'];
    const { id, job, figures } = await upload(rows, { keys: ['region', 'item'], measures, negate: { type: 'refund' } });
    expect(job.columns).toEqual({ keys: ['region', 'item'], measures: ['Revenue', 'count()'] });
    expect(figures).toEqual({ 'North / Nails': ['2.815', '2'], 'South / Nails': [null, '1'] });
    expect((await report(id, 'totals', { keys: ['item'], measures: ['max(quantity)'] })).figures).toEqual({
      Nails: ['3'],
    });
  });

  test.each([undefined, '.', ','])('hold numbers of one meaning when decimal is %s', async (decimal) => {
    const rows = [1.234, 1e-7, -2.001].map((weight) => ({ item: 'Nails', weight }));
    const { figures, job } = await upload(rows, { groupBy: 'item', sum: 'weight', decimal });
    expect([figures, job.warnings]).toEqual([{ Nails: '-0.7669999' }, []]);
  });
});
