import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder, startServe, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { everythingOf } from './everything.ts';
import { apiAt, TINY } from './scene.ts';

// Each fixture is a data folder as a release wrote it, and what that release answered. Add one for each new format with
// freeze.ts, and never change an old one.
const FIXTURES = join(import.meta.dirname, 'fixtures');

describeWith(['redis'], 'a data folder', () => {
  test.each(readdirSync(FIXTURES))('of %s opens whole', async (name) => {
    const DATA_DIR = scratchFolder();
    cpSync(join(FIXTURES, name, 'data'), DATA_DIR, { recursive: true });
    const serve = await startServe({ DATA_DIR, LOG_LEVEL: 'debug', SWEEP_INTERVAL_MS: '50', SWEEP_GRACE_MS: '1000' });
    onTestFinished(() => serve.stop());
    const logged = (message) => serve.logs.filter(({ msg }) => msg === message).length;
    await until('the unfinished job to be run unasked', () => logged('Job completed') === 1);
    await until('two sweeps', () => logged('Swept the store') >= 2);

    const api = apiAt(serve.url);
    const [unfinished, ...ended] = await everythingOf(serve.url);
    expect(ended).toMatchObject(JSON.parse(readFileSync(join(FIXTURES, name, 'replies.json'), 'utf8')));
    await api.expectTotals(unfinished.job.id, TINY);

    const stopped = ended.map(({ job }) => job).filter(({ status }) => status !== 'completed');
    expect((await api.json('/jobs?status=failed,cancelled')).jobs).toEqual(stopped);

    const idOf = (title) => ended.find(({ job }) => job.title === title).job.id;
    expect(await api.upload(TINY, 'title=keyed', { 'idempotency-key': 'fixture' })).toBe(idOf('keyed'));
    const report = await api.report({ sourceJobId: idOf('imported'), kind: 'totals' });
    await api.expectTotals(report, { totals: { Café: '7' } });
  });
});
