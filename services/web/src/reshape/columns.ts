// What the menus offer: the file's columns, best first, each with examples of its values.
import type { Job, Preview } from '@tallyline/client';

export interface Offer {
  column: string;
  examples?: string;
}

export interface Offers {
  keys: Offer[];
  otherKeys: Offer[];
  amounts: Offer[];
  otherAmounts: Offer[];
  /** A quantity and a price. */
  factors?: string[];
}

/** Without a preview, as when the upload has been deleted, the columns come unranked. */
export function offersOf(job: Job, preview: Preview | undefined): Offers {
  const columns = preview?.columns ?? job.detected?.columns.map((name) => ({ name, kind: 'number', examples: [] }));
  const { keys = [], measures = [], factors } = preview?.suggestions ?? {};
  const offer = (column: string): Offer => ({
    column,
    examples: columns?.find(({ name }) => name === column)?.examples.join('  ·  '),
  });
  const others = (suggested: string[], isWanted: (kind: string) => boolean): Offer[] =>
    (columns ?? [])
      .filter(({ name, kind }) => isWanted(kind) && !suggested.includes(name))
      .map(({ name }) => offer(name));
  const ofFiles = job.fileCount ? [job.options.sheet === '*' ? '#sheet' : '#file'] : [];
  return {
    keys: [...ofFiles, ...keys].map(offer),
    otherKeys: others(keys, (kind) => kind !== 'empty'),
    amounts: measures.map(offer),
    otherAmounts: others(measures, (kind) => kind === 'number' || kind === 'empty'),
    factors,
  };
}

/** The keys that narrowing may move on to: those with more than one value. */
export function nextKeysOf(preview: Preview | undefined): string[] {
  const isConstant = (key: string): boolean => preview?.columns.find(({ name }) => name === key)?.examples.length === 1;
  return preview?.suggestions.keys.filter((key) => key !== '#section' && !isConstant(key)) ?? [];
}
