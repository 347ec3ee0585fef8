import type { Overview } from '../service/overview.ts';
import { bySize } from './fold.ts';

/** As many as the theme has colours that are easy to tell apart. */
export const SERIES = 6;
export const OTHER_COLOUR = 'var(--series-other)';

/** Colours for the departments of one chart. The largest keep theirs from chart to chart. */
export function colourise({ extremes }: Overview, names: readonly string[]): (name: string) => string {
  const largest = extremes.toSorted(bySize).slice(0, SERIES);
  const slots = Array.from({ length: SERIES }, (_, slot) => names.find((name) => name === largest[slot]?.department));
  for (const name of names) if (!slots.includes(name)) slots[slots.indexOf(undefined)] = name;
  return (name) => (slots.includes(name) ? `var(--series-${slots.indexOf(name)})` : OTHER_COLOUR);
}
