const days = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

/** The reader's own day, as a heading. */
function dayOf(epochMs: number): string {
  const now = new Date();
  const day = days.format(epochMs);
  if (day === days.format(now)) return 'Today';
  return day === days.format(now.setDate(now.getDate() - 1)) ? 'Yesterday' : day;
}

export function idsByDay(jobs: readonly { id: string; createdAt: number }[]): [day: string, ids: string[]][] {
  const grouped = new Map<string, string[]>();
  for (const { id, createdAt } of jobs) {
    const day = dayOf(createdAt);
    grouped.set(day, [...(grouped.get(day) ?? []), id]);
  }
  return [...grouped];
}
