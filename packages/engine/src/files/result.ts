import type { Columns, Counts, Detected, FileReport, ReadOptions, RejectedRow, Warning } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import { sumOf } from '@tallyline/contracts/measures';
import { slotsOf } from '../groups/figures.ts';
import { mixtureIn } from '../merge/meaning-warnings.ts';
import { RangeMerger } from '../merge/merge.ts';
import { refuseSkipped } from '../merge/refusals.ts';
import { refuseDoubt } from '../merge/strict.ts';
import { Totals } from '../merge/totals.ts';
import { labelOf, SECTION } from '../plan/column-labels.ts';
import { namesColumns, type Query, queryOf } from '../query/query.ts';
import type { Watch } from '../request.ts';
import { type PartialResult, unpack } from '../scan/partial.ts';
import type { Scanned } from '../scan/scan.ts';
import { listed } from '../wording.ts';
import { fileKeysOf, isFileKey } from './file-keys.ts';
import { type FileSet, naming } from './file-set.ts';
import { jobWarnings } from './job-warnings.ts';
import { type Account, type Entry, Ledger } from './ledger.ts';
import type { ScannedBatch, ScannedShard } from './scan-shard.ts';
import type { Schedule, Shard, ShardSummary } from './schedule.ts';

/** What a job came to: its groups, and all that is said about how its files were read. */
export interface Result extends Totals {
  /** Only with the option `keys` or `measures`. */
  columns: Columns | undefined;
  /** The header of its CSV. */
  headings: Columns;
  counts: Counts;
  /** Of the first file that has rows. */
  detected: Detected;
  warnings: Warning[];
  /** The first 100,000 skipped rows. */
  rejects: RejectedRow[];
  files: FileReport[];
  /** False if the job is one table in one file. Otherwise its rejects and warnings name their files. */
  isOfSeveral: boolean;
  entries: Entry[];
}

export type ShardResult = ScannedShard | PartialResult<ShardSummary>;

/** Adds up the results of a schedule's shards, which must come in its order. It holds only one of them at a time. */
export async function mergeShards(
  files: FileSet,
  { shards, splits, ignored }: Schedule,
  results: Iterable<ShardResult> | AsyncIterable<ShardResult>,
  watch: Watch = {},
): Promise<Result> {
  const slots = slotsOf(queryOf(files.request.options));
  const ledger = new Ledger(files.request);
  ledger.ignore(ignored);
  let merger: RangeMerger | undefined;
  let count = 0;
  for await (const result of results) {
    const [shard, next] = [shards[count++] as Shard, shards[count]];
    const scanned = 'body' in result ? unpack<ScannedShard>(slots, result) : result;
    if ('items' in shard) {
      ledger.add(scanned as ScannedBatch);
      continue;
    }
    const { part, plan } = splits[shard.split] as Schedule['splits'][number];
    await naming(part, () => {
      merger ??= new RangeMerger(plan);
      merger.add(scanned as Scanned);
      if (next && 'split' in next && next.split === shard.split) return;
      ledger.addPart(part, plan, merger.close());
      merger = undefined;
    });
  }
  if (count !== shards.length) throw new Error('The partial results do not make up the files');
  return resultOf(files, ledger.close(), watch);
}

export async function resultOf(files: FileSet, account: Account, watch: Watch): Promise<Result> {
  const { options } = files.request;
  const { entries, groups, ignored } = account;
  const first = entries.find(({ counts }) => counts.rowsCounted > 0) ?? entries[0];
  if (!first) {
    const reason =
      ignored.length > 0 ? `No table was found in ${listed(ignored)}.` : 'The options leave every file out.';
    throw new JobError('NO_VALID_ROWS', reason);
  }
  const query = queryOf(options);
  const totals = Totals.of(groups, query, options);
  const all = (name: `rows${'Counted' | 'Skipped' | 'Ignored' | 'Filtered'}`): number =>
    entries.reduce((sum, { counts }) => sum + counts[name], 0);
  const { isAlone } = first.part;
  const counts: Counts = {
    ...(isAlone && first.counts),
    ...totals.overall,
    rowsCounted: all('rowsCounted'),
    rowsSkipped: all('rowsSkipped'),
    rowsIgnored: all('rowsIgnored'),
    rowsFiltered: all('rowsFiltered'),
  };
  const rejects = isAlone
    ? first.rejects
    : entries.flatMap(({ part, rejects }) => rejects.map((reject) => ({ ...reject, file: part.name })));
  if (rejects[0]) refuseSkipped(options, counts.rowsSkipped, rejects[0]);
  const columns = namesColumns(options) ? columnsOf(options, first) : undefined;
  const warnings = await jobWarnings(files, query, account, watch);
  const agrees = entries.every(
    (entry) => entry.counts.statedTotal?.agrees ?? !entry.warnings.some(({ code }) => code === 'SUMMARY_ROWS'),
  );
  refuseDoubt(options, warnings, agrees);
  return Object.assign(totals, {
    columns,
    headings: columns ?? plainHeadings(files.requestOf(first.part).options, first),
    counts: { ...counts, ...mixedMoney(query, entries, warnings) },
    detected: first.detected,
    warnings,
    rejects,
    files: entries.map(fileReportOf),
    isOfSeveral: !isAlone,
    entries,
  });
}

/** A key that keeps currencies apart ends the warning, but the figures over all rows still add them up. */
function mixedMoney(query: Query, entries: Entry[], warnings: Warning[]): Pick<Counts, 'currencies'> {
  const seen = query.inputs.map((_, input) =>
    entries.flatMap(({ currencies, currencyKey }) => currencyKey?.codes ?? currencies[input] ?? []),
  );
  const names = mixtureIn(query, seen);
  if (!names) return {};
  if (warnings.some(({ code }) => code === 'MIXED_CURRENCIES')) return { currencies: { names } };
  const column = entries.find(({ currencyKey }) => currencyKey)?.currencyKey?.column;
  return {
    currencies: { names, key: column ?? query.keys.find((key) => key !== null && isFileKey(key)) ?? undefined },
  };
}

function columnsOf(options: ReadOptions, { plan, detected }: Entry): Columns {
  const keys = plan.table.keys.map((column) => labelOf(detected.columns, column));
  for (const [place, key] of fileKeysOf(options, plan)) keys.splice(place, 0, key);
  return { keys, measures: queryOf(options).outputs.map(({ name }) => name ?? sumOf(detected.sum)) };
}

/** Without `keys` or `measures`, only a column that an option chose keeps its own header. */
function plainHeadings({ groupBy, sum }: ReadOptions, { plan: { table } }: Entry): Columns {
  const [key] = table.keys;
  const name = (groupBy && (key === undefined || key === SECTION ? groupBy : table.names[key])) || 'Department Name';
  const summed = (sum && table.names[table.inputs[0] as number]) || 'Number of Sales';
  return { keys: [name], measures: [`Total ${summed}`] };
}

const fileReportOf = ({ part, detected, counts }: Entry): FileReport => ({
  name: part.name,
  detected,
  metrics: { bytes: part.bytes, ...counts },
});
