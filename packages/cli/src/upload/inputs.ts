import { createReadStream, createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { findDataFiles } from '../data-files.ts';

/** The files that the arguments stand for, each once. A missing one is kept, so that it fails in its turn. */
export function expandFolders(given: readonly string[]): string[] {
  const isFolder = (path: string): boolean =>
    path !== '-' && !!statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const paths = given.flatMap((path) => (isFolder(path) ? findDataFiles([path]).map((file) => file.path) : [path]));
  const seen = new Set<string>();
  return paths.filter((path) => !seen.has(resolve(path)) && seen.add(resolve(path)));
}

/** A path from which the file can be read again at each try. Standard input or a pipe is copied to a temporary file. */
export async function rereadable(file: string): Promise<string> {
  if (file !== '-' && !statSync(file).isFIFO()) return file;
  const folder = mkdtempSync(join(tmpdir(), 'tallyline-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  // Without a handler, a signal ends the process with no `exit` event.
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  const copy = join(folder, 'input');
  await pipeline(file === '-' ? process.stdin : createReadStream(file), createWriteStream(copy));
  return copy;
}
