import type { RejectedRow } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import { RecordLimitError, type Source } from '@tallyline/csv';
import { Kernel } from '../kernel/kernel.ts';
import type { Plan, TextInput } from '../plan/plan.ts';
import { report, type Watch } from '../request.ts';
import { GroupLimitError, type Groups } from './groups.ts';
import { Judge } from './judge.ts';
import type { Range } from './ranges.ts';
import type { Row } from './row.ts';
import { walkSheet } from './sheet-rows.ts';
import type { Extent, Summary } from './summary.ts';
import { isSplittable } from './text-bytes.ts';
import { TextWalk } from './text-walk.ts';

/** A partial result that has not left its thread. */
export interface Scanned {
  summary: Summary;
  groups: Groups;
  rejects: RejectedRow[];
}

type Outcome = Extent & Pick<Summary, 'fault'>;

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
  let outcome: Outcome = { begin: 0, end: 0, lines: 0, fault: null };
  if (input.container === 'xlsx') {
    await finish(walkSheet(plan, input, source, (row, line) => judge.take(row, line), watch));
  } else {
    outcome = await scanText(plan, input, judge, useKernel, (walk) => walk.walk(source, range, watch));
  }
  report(watch, range.end - range.start);
  return { summary: { range, ...outcome, ...judge.tally.findings() }, groups: judge.groups, rejects: judge.rejects };
}

async function scanText(
  plan: Plan,
  input: TextInput,
  judge: Judge,
  useKernel: boolean,
  start: (walk: TextWalk) => AsyncIterable<void>,
): Promise<Outcome> {
  const kernel = useKernel && Kernel.canRead(plan, input) ? new Kernel(plan, input, judge) : undefined;
  const walk = new TextWalk(plan, input, {
    take: (row: Row, line: number) => judge.take(row, line),
    shortcut: kernel,
    charset: input.charsetSettled ? undefined : judge.tally.charset,
  });
  let fault: Summary['fault'] = null;
  try {
    await finish(start(walk));
    kernel?.drain();
    judge.groups.settle();
  } catch (error) {
    if (error instanceof RecordLimitError && !isSplittable(plan)) throw error.onLine(plan.table.firstLine + walk.lines);
    if (!(error instanceof JobError && error.code === 'LIMIT_EXCEEDED' && isSplittable(plan))) throw error;
    fault = { message: error.message, line: error instanceof GroupLimitError ? null : walk.lines };
  } finally {
    kernel?.release();
  }
  return { begin: walk.begin, end: walk.end, lines: walk.lines, fault };
}

async function finish(steps: AsyncIterable<void>): Promise<void> {
  for await (const _ of steps);
}
