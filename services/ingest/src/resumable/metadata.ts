import type { Field } from '../body/form.ts';

export type Metadata = Record<string, string | null>;

/** The metadata that tus-js-client's examples and Uppy send with every file. Any other name must be an option. */
const OF_THE_FILE = ['filename', 'name', 'filetype', 'type', 'relativePath'];

export const optionFields = (metadata: Metadata = {}): Field[] =>
  Object.entries(metadata).filter(([name, value]) => value !== null && !OF_THE_FILE.includes(name));

export const fileNameIn = (metadata: Metadata = {}): string | undefined =>
  (metadata.filename ?? metadata.name)?.slice(0, 500);

/** Copies the query's options into the metadata, which is all that tus stores until the upload ends. */
export function withQuery(metadata: Metadata | undefined, query: object): Metadata | undefined {
  const texts = Object.entries(query).map(([name, value]) => [
    name,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  return texts.length === 0 ? metadata : { ...metadata, ...Object.fromEntries(texts) };
}
