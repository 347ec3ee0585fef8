import type { RejectedRow } from '@tallyline/contracts';
import { RecordLimitError, type Source } from '@tallyline/csv';
import { isCarried, type Name } from '../classify/cell-rules.ts';
import { RowClassifier } from '../classify/classifier.ts';
import { Collector } from '../classify/collector.ts';
import type { ScanRange, Summary } from '../classify/summary.ts';
import { GroupTable } from '../groups/group-table.ts';
import { GroupLimitError } from '../groups/groups.ts';
import { KernelHost } from '../kernel/host/kernel-host.ts';
import type { Plan, SheetInput, TextInput } from '../plan/plan.ts';
import type { RowHandler } from '../read/row.ts';
import { walkSheet } from '../read/sheet-rows.ts';
import { isSeekable } from '../read/text-bytes.ts';
import { type Extent, TextWalk } from '../read/text-walk.ts';
import { report, type Watch } from '../request.ts';

/** How far before its range a scan looks for the names that stand above it. */
const LOOK_BACK_BYTES = 64 << 10;

/** A partial result that has not left its thread. */
export interface Scanned {
  summary: Summary;
  groups: GroupTable;
  rejects: RejectedRow[];
}

type Scan = Extent & Pick<Summary, 'fault'> & Pick<Scanned, 'groups'>;

/** `useKernel` is false only to compare the kernel with the reader. */
export async function scanRange(
  plan: Plan,
  source: Source,
  range: ScanRange,
  watch: Watch,
  useKernel = true,
): Promise<Scanned> {
  const { input } = plan;
  const assumed = range.above ?? (await guessNamesAbove(plan, source, range.start));
  const collector = new Collector(plan, assumed);
  const { groups, tally, rejects, classifier } = collector;
  const take: RowHandler = (row, line) => collector.take(row, line);
  const faulty = (error: unknown, extent: Extent): Scan => ({
    ...extent,
    fault: deferred(error, plan, extent.lines),
    groups: GroupTable.withRoom(groups.slots),
  });

  async function scanSheet(sheet: SheetInput): Promise<Scan> {
    for await (const _ of walkSheet(plan, sheet, source, take, watch));
    return { begin: 0, end: 0, lines: 0, fault: null, groups: groups.table() };
  }

  /** The groups are the kernel's, unsorted. */
  async function walkText(text: TextInput): Promise<Scan> {
    const kernel = useKernel && KernelHost.canRead(plan, text) ? new KernelHost(plan, text, collector) : undefined;
    const charset = text.charsetSettled ? undefined : tally.charset;
    const walk = new TextWalk(plan, text, { take, fastPath: kernel, charset });
    try {
      for await (const _ of walk.walk(source, range, watch));
      return { ...walk.extent, fault: null, groups: kernel?.drain() ?? GroupTable.withRoom(groups.slots) };
    } catch (error) {
      return faulty(error, walk.extent);
    } finally {
      kernel?.release();
    }
  }

  /** Sorts only once the kernel is out of reach, so that its memory can be freed first. */
  async function scanText(text: TextInput): Promise<Scan> {
    const walked = await walkText(text);
    if (walked.fault) return walked;
    watch.onRelease?.();
    try {
      groups.addUnsorted(walked.groups);
      return { ...walked, groups: groups.table() };
    } catch (error) {
      return faulty(error, walked);
    }
  }

  const { groups: table, ...outcome } = await (input.kind === 'sheet' ? scanSheet(input) : scanText(input));
  report(watch, range.end - range.start);
  const carried = classifier.above.map((name, key) => ({
    assumed: assumed[key] as Name,
    last: name === assumed[key] ? null : name,
  }));
  const checked = plan.layout.unsampled && plan.query.outputs[plan.table.checked?.output ?? -1];
  const total = checked ? table.overall().text(0, checked) : null;
  const summary = {
    range: { start: range.start, end: range.end },
    carried,
    total,
    ...outcome,
    ...collector.findings(),
  };
  return { summary, groups: table, rejects };
}

/** The names that the keys carry out of the rows just before `start`. `review` finds out if they were right. */
async function guessNamesAbove(plan: Plan, source: Source, start: number): Promise<Name[]> {
  const classifier = new RowClassifier(plan);
  const { input, table } = plan;
  if (
    !table.keys.some((column) => isCarried(plan, column)) ||
    start <= table.firstByte ||
    input.kind === 'sheet' ||
    input.records
  )
    return classifier.above;
  const walk = new TextWalk(plan, input, { take: (row) => classifier.classify(row) });
  try {
    for await (const _ of walk.walk(source, { start: Math.max(0, start - LOOK_BACK_BYTES), end: start }, {}));
  } catch (error) {
    // The range that holds such a row reports it.
    if (!(error instanceof RecordLimitError)) throw error;
  }
  return classifier.above;
}

/** A range that began inside a quoted cell may pass a limit that the file does not. Any other error is thrown on. */
function deferred(error: unknown, plan: Plan, line: number): Summary['fault'] {
  if (!isSeekable(plan)) throw error instanceof RecordLimitError ? error.onLine(plan.table.firstLine + line) : error;
  if (error instanceof GroupLimitError) return { message: error.message, line: null };
  if (error instanceof RecordLimitError) return { message: error.message, line };
  throw error;
}
