import { ok } from 'node:assert';
import { checkAndDelete, completed, upload } from '../caller.ts';
import { salesFile } from '../files.ts';
import { median, quantile, race } from '../measure.ts';
import { ms, table } from '../report.ts';
import { smallJob, smallJobRate } from '../small-job.ts';
import { STORES, withServe } from '../stores.ts';

const LARGE_JOBS = 24;
const perSecond = (rate: number): string => `${Math.round(rate)} a second`;

export async function smallJobs(): Promise<void> {
  const row = table(
    'Jobs of 1 KB, upload to completed',
    'store',
    'median',
    'behind large jobs: median',
    'and slowest in 100',
    '50 clients at once',
  );
  for (const store of STORES) {
    await withServe(store, async ({ url }) => {
      const { rate } = await race({ rate: () => smallJobRate(url, 50, store === 'S3' ? 5 : 20) });
      const { alone } = await race({ alone: () => smallJob(url) }, 201);
      const behind = await behindLargeJobs(url);
      row(store, ms(alone), ms(median(behind)), ms(quantile(behind, 0.99)), perSecond(rate));
    });
  }
}

/** Reports fill the queue faster than uploads could. Small jobs are timed until only the last few are left. */
async function behindLargeJobs(url: string): Promise<number[]> {
  const file = await salesFile('narrow', 10e6);
  const source = await completed(url, await upload(url, file));
  const report = async (): Promise<string> => {
    const body = JSON.stringify({ sourceJobId: source.id, kind: 'totals' });
    const reply = await fetch(`${url}/api/reports/csv`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
    return (await reply.json()).jobId;
  };
  const ids = await Promise.all(Array.from({ length: LARGE_JOBS }, report));
  let left = LARGE_JOBS;
  const large = Promise.all(ids.map((id) => completed(url, id).finally(() => left--)));

  const times: number[] = [];
  while (left > 4) times.push(await smallJob(url));
  ok(times.length > 0, 'small jobs ran behind the large ones');
  for (const job of [...(await large), source]) await checkAndDelete(url, job, file);
  return times;
}
