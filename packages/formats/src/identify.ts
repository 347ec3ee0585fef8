import type { Source } from '@tallyline/csv';
import { classify, collect, HEAD_BYTES } from '@tallyline/csv';
import { classifyZip } from './archive/zip-contents.ts';
import { readZipDirectory } from './archive/zip-directory.ts';

export type Container = 'text' | 'gzip' | 'zip' | 'xlsx';

/** What a file is, by its content. Anything else is `UNSUPPORTED_FORMAT`. */
export async function identify(source: Source): Promise<Container> {
  if (source.size === 0) return 'text';
  const kind = classify(await collect(source.read(0, Math.min(source.size, HEAD_BYTES))), 'The file');
  return kind === 'zip' ? classifyZip(await readZipDirectory(source)) : kind;
}
