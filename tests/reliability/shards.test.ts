import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Serve, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { apiAt } from './scene.ts';

const rows = (count, row) => Array.from({ length: count }, (_, at) => row(at)).join('');
const HEADER = 'Department,Date,Note,Sales\n';
const lookalike = `"${rows(400, () => 'Decoy,2024-01-01,x,1000\n')}"`;

const FILES = {
  'cells that span shards and look like rows':
    HEADER + rows(40, (at) => `Team ${at % 7},2024-03-01,${lookalike},${at}.5\n,2024-03-01,no name,1\n`),
  'a day order that only the last row shows': `${HEADER}${rows(60_000, (at) => `Team ${at % 7},01/0${1 + (at % 9)}/2024,,1\n`)}Team 0,25/01/2024,,1\n`,
  'a charset that only the last row shows': Buffer.from(
    `${HEADER}${rows(60_000, (at) => `Team ${at % 7},2024-03-01,,1\n`)}Café crème,2024-03-01,,1\n`,
    'latin1',
  ),
};

describeWith(['redis'], 'a sharded job', () => {
  let services: Serve[];
  beforeAll(async () => {
    services = await Promise.all([startServe({ SHARD_BYTES: '50000' }), startServe()]);
  });
  afterAll(() => Promise.all(services.map((service) => service.stop())));

  test.each(Object.entries(FILES))('equals the whole one on %s', async (_, bytes) => {
    const [sharded, whole] = await Promise.all(
      services.map(async ({ url }) => {
        const api = apiAt(url);
        const id = await api.upload({ bytes }, 'period=month');
        const { status, detected, warnings, metrics } = await api.ended(id);
        expect(status).toBe('completed');
        const { shards, processingTimeMs: _time, ...counts } = metrics;
        const parts = ['result', 'trend', ...(counts.rowsSkipped > 0 ? ['rejects'] : [])];
        const files = await Promise.all(parts.map((part) => api.download(id, part)));
        return {
          shards,
          result: { detected, warnings, counts, files, rejects: await api.json(`/analysis/${id}/rejects`) },
        };
      }),
    );
    expect([sharded.shards > 5, whole.shards]).toEqual([true, 1]);
    expect(sharded.result).toEqual(whole.result);
  });

  test('fails as the whole one does', async () => {
    const bytes = HEADER + rows(20_000, (at) => `Team,2024-03-01,,${at % 5000 ? 1 : 'n/a'}\n`);
    const [sharded, whole] = await Promise.all(
      services.map(async ({ url }) => apiAt(url).ended(await apiAt(url).upload({ bytes }, 'maxSkipped=3'))),
    );
    expect([sharded.errorCode, sharded.error]).toEqual(['TOO_MANY_SKIPPED', whole.error]);
  });
});
