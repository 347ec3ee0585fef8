import { resolve } from 'node:path';
import type { Serve } from '../../tests/support/index.ts';
import { race } from '../measure.ts';
import { startUp } from '../programs.ts';
import { totalQuestions } from '../questions.ts';
import { ms, table, times } from '../report.ts';
import { smallJob, smallJobRate } from '../small-job.ts';
import { STORES, withServe } from '../stores.ts';

/** This build against another, whose `dist/tallyline.js` is named by `BENCH_BASELINE`. */
export async function baseline(): Promise<void> {
  if (!process.env.BENCH_BASELINE) return console.error('\nbaseline: left out, as BENCH_BASELINE is not set.');
  const other = resolve(process.env.BENCH_BASELINE);
  const row = table('Against another build', 'what', 'this build', 'the other', 'times as fast');
  const compare = (what: string, ours: number, theirs: number): void =>
    row(what, ms(ours), ms(theirs), times(theirs / ours));

  for await (const { label, time } of totalQuestions()) {
    const { ourStart, theirStart, ours, theirs } = await race({
      ourStart: await startUp(),
      theirStart: await startUp(other),
      ours: () => time(),
      theirs: () => time(other),
    });
    compare(label, ours - ourStart, theirs - theirStart);
  }
  const starts = await race({ ours: await startUp(), theirs: await startUp(other) }, 21);
  compare('`sum` of one row', starts.ours, starts.theirs);
}

/** The same for jobs of 1 KB, on each store. */
export async function smallJobsAgainst(other = process.env.BENCH_BASELINE): Promise<void> {
  if (!other) return console.error('\nsmall-jobs-baseline: left out, as BENCH_BASELINE is not set.');
  const row = table('Jobs of 1 KB against another build', 'store', 'what', 'this build', 'the other', 'times as fast');
  for (const store of STORES) {
    async function compare(our: Serve, their: Serve): Promise<void> {
      const rateOf =
        ({ url }: Serve) =>
        (): Promise<number> =>
          smallJobRate(url, 50, store === 'S3' ? 5 : 20);
      const contenders = { ours: rateOf(our), theirs: rateOf(their) };
      await race(contenders, 1);
      const rates = await race(contenders);
      const each = [rates.ours, rates.theirs].map((rate) => `${Math.round(rate)} a second`);
      row(store, '50 clients at once', ...each, times(rates.ours / rates.theirs));
      const { ours, theirs } = await race({ ours: () => smallJob(our.url), theirs: () => smallJob(their.url) }, 101);
      row(store, 'one at a time', ms(ours), ms(theirs), times(theirs / ours));
    }
    await withServe(store, (our) => withServe(store, (their) => compare(our, their), {}, resolve(other)));
  }
}
