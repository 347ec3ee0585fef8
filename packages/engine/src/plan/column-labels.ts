import type { ReadOptions } from '@tallyline/contracts';
import { CONDITIONS, queryOf } from '../query/query.ts';
import { headerKey } from '../values/names.ts';

/** Stands in place of a column for the key `#section`: the nearest heading row above. */
export const SECTION = -2;
export const SECTION_LABEL = '#section';

/** `#3` is the column at index 2. */
export function positionOf(text: string): number | undefined {
  const digits = /^#([1-9]\d{0,5})$/.exec(text.trim())?.[1];
  return digits === undefined ? undefined : Number(digits) - 1;
}

/** The headers that the options speak of. */
export function namedColumns(options: ReadOptions): string[] {
  const { keys, inputs } = queryOf(options);
  const conditions = CONDITIONS.flatMap((kind) => Object.keys(options[kind] ?? {}));
  return [...keys, ...inputs, options.date, ...conditions].filter(
    (text): text is string => typeof text === 'string' && text !== SECTION_LABEL && positionOf(text) === undefined,
  );
}

/** Each column as an option would name it: by its header if that is unique, else by its position. */
export function columnLabels(names: readonly string[]): string[] {
  const uses = new Map<string, number>();
  for (const key of names.map(headerKey)) uses.set(key, (uses.get(key) ?? 0) + 1);
  return names.map((name, index) => (name !== '' && uses.get(headerKey(name)) === 1 ? name : `#${index + 1}`));
}

/** One of `columnLabels`, or the label of `SECTION`. */
export const labelOf = (labels: readonly string[], column: number): string =>
  column === SECTION ? SECTION_LABEL : (labels[column] as string);
