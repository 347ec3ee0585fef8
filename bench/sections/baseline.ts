import { resolve } from 'node:path';
import { startServe } from '../../tests/support/index.ts';
import { race } from '../measure.ts';
import { startUp } from '../programs.ts';
import { totalQuestions } from '../questions.ts';
import { ms, table, times } from '../report.ts';
import { smallJob } from '../small-job.ts';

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

  const [ourServe, theirServe] = [await startServe(), await startServe({}, other)];
  const jobs = await race({ ours: () => smallJob(ourServe.url), theirs: () => smallJob(theirServe.url) }, 401);
  compare('a job of 1 KB', jobs.ours, jobs.theirs);
  await Promise.all([ourServe.stop(), theirServe.stop()]);
}
