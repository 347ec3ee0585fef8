import { collect } from '../chunks.ts';
import type { Source } from '../source.ts';
import { classify, HEAD_BYTES } from './signatures.ts';
import { classifyZip } from './zip-contents.ts';
import { readZipDirectory } from './zip-directory.ts';

export type Container = 'text' | 'gzip' | 'zip' | 'xlsx';

/** What a file is, by its content. Anything else is `UNSUPPORTED_FORMAT`. */
export async function identify(source: Source): Promise<Container> {
  if (source.size === 0) return 'text';
  const kind = classify(await collect(source.read(0, Math.min(source.size, HEAD_BYTES))), 'The file');
  return kind === 'zip' ? classifyZip(await readZipDirectory(source)) : kind;
}
