import type { RejectedRow } from '@tallyline/contracts';
import { RecordLimitError, type Source } from '@tallyline/csv';
import { GroupTable } from '../groups/group-table.ts';
import { GroupLimitError } from '../groups/groups.ts';
import { Kernel } from '../kernel/kernel.ts';
import type { Plan, SheetInput, TextInput } from '../plan/plan.ts';
import { report, type Watch } from '../request.ts';
import { Judge } from './judge.ts';
import type { Range } from './ranges.ts';
import type { RowHandler } from './row.ts';
import { walkSheet } from './sheet-rows.ts';
import type { Extent, Summary } from './summary.ts';
import { isSplittable } from './text-bytes.ts';
import { TextWalk } from './text-walk.ts';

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
  range: Range,
  watch: Watch,
  useKernel = true,
): Promise<Scanned> {
  const judge = new Judge(plan);
  const { input } = plan;
  const take: RowHandler = (row, line) => judge.take(row, line);

  async function scanSheet(sheet: SheetInput): Promise<Scan> {
    for await (const _ of walkSheet(plan, sheet, source, take, watch));
    return { begin: 0, end: 0, lines: 0, fault: null, groups: judge.groups.table() };
  }

  /** The groups are the kernel's, unsorted. */
  async function walkText(text: TextInput): Promise<Scan> {
    const kernel = useKernel && Kernel.canRead(plan, text) ? new Kernel(plan, text, judge) : undefined;
    const charset = text.charsetSettled ? undefined : judge.tally.charset;
    const walk = new TextWalk(plan, text, { take, shortcut: kernel, charset });
    try {
      for await (const _ of walk.walk(source, range, watch));
      return { ...walk.extent, fault: null, groups: kernel?.drain() ?? GroupTable.withRoom() };
    } catch (error) {
      return faulty(error, plan, walk.extent);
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
      judge.groups.addUnsorted(walked.groups);
      return { ...walked, groups: judge.groups.table() };
    } catch (error) {
      return faulty(error, plan, walked);
    }
  }

  const { groups, ...outcome } = await (input.container === 'xlsx' ? scanSheet(input) : scanText(input));
  report(watch, range.end - range.start);
  return { summary: { range, ...outcome, ...judge.tally.findings() }, groups, rejects: judge.rejects };
}

const faulty = (error: unknown, plan: Plan, extent: Extent): Scan => ({
  ...extent,
  fault: deferred(error, plan, extent.lines),
  groups: GroupTable.withRoom(),
});

/** A range that began inside a quoted cell may pass a limit that the file does not. Any other error is thrown on. */
function deferred(error: unknown, plan: Plan, line: number): Summary['fault'] {
  if (!isSplittable(plan)) throw error instanceof RecordLimitError ? error.onLine(plan.table.firstLine + line) : error;
  if (error instanceof GroupLimitError) return { message: error.message, line: null };
  if (error instanceof RecordLimitError) return { message: error.message, line };
  throw error;
}
