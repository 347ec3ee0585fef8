import { JobError } from '@tallyline/contracts/errors';
import type { Source } from '@tallyline/csv';
import { type Merged, placeRejects } from '../merge/merge.ts';
import { review, tallyOf } from '../merge/review.ts';
import type { Plan } from '../plan/plan.ts';
import { report, type Watch } from '../request.ts';
import { type Scanned, scanRange } from '../scan/scan.ts';
import { type FileSet, naming, type Part } from './file-set.ts';
import { type Account, Ledger } from './ledger.ts';
import { planPart, requestOf } from './plan-part.ts';
import type { Batch, BatchSummary, Schedule, Shard } from './schedule.ts';
import { type Reading, Series } from './series.ts';
import { isOpen, type Styles, stylesOf } from './styles.ts';

export type ScannedBatch = Account & { summary: BatchSummary };
export type ScannedShard = Scanned | ScannedBatch;

/** `watch` is told how many of the shard's stored bytes have been read. */
export async function scanShard(
  files: FileSet,
  { splits }: Pick<Schedule, 'splits'>,
  shard: Shard,
  watch: Watch = {},
): Promise<ScannedShard> {
  if ('items' in shard) return scanBatch(files, shard, watch);
  const { part, plan } = splits[shard.split] as Schedule['splits'][number];
  return naming(part, async () => scanRange(plan, await files.open(part), shard.range, watch));
}

async function scanBatch(files: FileSet, { items, hasWaited }: Batch, watch: Watch): Promise<ScannedBatch> {
  const ledger = new Ledger(files.request);
  const styles = new Map<string, Styles>();
  const waiting: BatchSummary['waiting'] = [];
  let done = 0;

  const allSeries = new Map<string, Series>();

  async function read(part: Part, plan: Plan): Promise<Reading> {
    const source = await files.open(part);
    const onProgress = (bytes: number): void => watch.onProgress?.(done + (bytes / source.size) * part.bytes);
    // To collect garbage after each small file would cost more than reading it.
    const onRelease = part.isAlone ? watch.onRelease : undefined;
    const scanned = await scanWhole(plan, source, { ...watch, onProgress, onRelease });
    return { ...scanned, report: ledger.reportOn(scanned.plan, scanned) };
  }

  async function take(part: Part): Promise<void> {
    const request = part.isAlone ? undefined : requestOf(files, part);
    const series = request && (await naming(part, async () => Series.of(allSeries, await files.open(part), request)));
    let reading = series?.plan && (await read(part, series.plan).catch(unlessFaultOfFile));
    if (!reading || !series?.isPlain(reading)) {
      const plan = await planPart(files, part, watch);
      if (plan === 'noTable') ledger.ignore([part.name]);
      if (typeof plan === 'string') return;
      reading = await naming(part, () => read(part, plan));
      series?.learn(reading);
    }
    const { plan, tally, report } = reading;
    const own = part.isAlone || hasWaited ? undefined : stylesOf(plan, tally);
    if (own && isOpen(own)) return void waiting.push({ part, styles: own });
    if (own) styles.set(JSON.stringify(own), own);
    await naming(part, () => ledger.addPart(part, plan, reading, report));
  }

  const fileIndexes = items.map((item) => (typeof item === 'number' ? item : item.file));
  for (const [index, item] of items.entries()) {
    files.openAhead(fileIndexes, index);
    const { parts, ignored } = typeof item === 'number' ? await files.list(item) : { parts: [item], ignored: [] };
    ledger.ignore(ignored);
    for (const part of parts) {
      await take(part);
      done += part.bytes;
      report(watch, done);
    }
  }
  return { ...ledger.close(), summary: { styles: [...styles.values()], waiting } };
}

/** What fails under a lent plan may be read by the file's own. */
function unlessFaultOfFile(error: unknown): undefined {
  if (!(error instanceof JobError)) throw error;
}

/** Scans a part as one range, and again if that corrects its plan. `useKernel` is false only in tests of the kernel. */
export async function scanWhole(
  plan: Plan,
  source: Source,
  watch: Watch,
  useKernel = true,
): Promise<Merged & { plan: Plan }> {
  const { summary, groups, rejects } = await scanRange(plan, source, { start: 0, end: source.size }, watch, useKernel);
  const outcome = review(plan, [summary]);
  if (outcome.next === 'replan') return scanWhole(outcome.plan, source, watch, useKernel);
  return { plan, tally: tallyOf(plan, [summary]), groups, rejects: placeRejects(rejects, plan.table.firstLine) };
}
