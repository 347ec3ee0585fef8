import type { Job } from '@tallyline/client';
import { fileIdOf } from '../view/view.ts';

const days = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

/** The jobs over one upload, newest first. */
export type Views = [Job, ...Job[]];

/** The reader's own day, as a heading. */
function dayOf(epochMs: number): string {
  const now = new Date();
  const day = days.format(epochMs);
  if (day === days.format(now)) return 'Today';
  return day === days.format(now.setDate(now.getDate() - 1)) ? 'Yesterday' : day;
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, [Item, ...Item[]]> {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

/** Each file under the day of its newest view. */
export function filesByDay(jobs: readonly Job[]): [day: string, files: Views[]][] {
  return [...groupBy([...groupBy(jobs, fileIdOf).values()], ([newest]) => dayOf(newest.createdAt))];
}

/** The view that stands for a file: its newest totals, and failing that whatever is newest. */
export function frontOf(views: Views): Job {
  return (
    views.find(({ status, kind }) => kind === 'totals' && status !== 'failed' && status !== 'cancelled') ?? views[0]
  );
}
