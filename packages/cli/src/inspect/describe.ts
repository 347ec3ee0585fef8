import type { Preview } from '@tallyline/contracts';

const ROWS_SHOWN = 5;
const SUGGESTIONS_SHOWN = 5;

/** Quoted, so that no control character of a file reaches the terminal. */
const listed = (texts: readonly string[]): string =>
  texts.map((text) => JSON.stringify(text).replace(/\p{Cc}/gu, '\ufffd')).join(', ');

/** A preview for a person to read. */
export function describe({ columns, rows, suggestions }: Preview): string {
  const names = columns.map(({ name }) => listed([name]));
  const width = Math.min(40, Math.max(...names.map((name) => name.length)));
  const best = (some: string[]): string => listed(some.slice(0, SUGGESTIONS_SHOWN)) || 'no column';
  return [
    'Columns',
    ...columns.map(({ kind, examples }, at) =>
      `  ${names[at]?.padEnd(width)}  ${kind.padEnd(6)}  ${listed(examples)}`.trimEnd(),
    ),
    'First rows',
    ...rows.slice(0, ROWS_SHOWN).map((cells) => `  ${listed(cells)}`),
    'Best first',
    `  --group-by  ${best(suggestions.keys)}`,
    `  --sum       ${best(suggestions.measures)}`,
  ].join('\n');
}
