import { readdirSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { sortOutFiles } from '@tallyline/contracts/data-files';
import { JobError } from '@tallyline/contracts/errors';

/** A file named on the command line, or found in a folder that was. */
export interface NamedPath {
  path: string;
  /** Its path from the deepest folder that holds all the files: what `#file` gives. */
  name: string;
}

/** The given files, with the data files at any depth of each given folder in its place. Warns of other files there. */
export function findDataFiles(given: readonly string[]): NamedPath[] {
  const paths = given.flatMap((path) => (path !== '-' && statSync(path).isDirectory() ? dataFilesIn(path) : [path]));
  const segments = paths.map((path) => resolve(path === '-' ? 'stdin' : path).split(sep));
  const [first = []] = segments;
  let shared = 0;
  while (segments.every((own) => shared < own.length - 1 && own[shared] === first[shared])) shared++;
  return paths.map((path, index) => ({
    path,
    name: path === '-' ? 'stdin' : (segments[index] as string[]).slice(shared).join('/'),
  }));
}

function dataFilesIn(folder: string): string[] {
  const { data, others } = sortOutFiles([...filesIn(folder, '')]);
  if (data.length === 0)
    throw new JobError('NO_VALID_ROWS', `The folder ${JSON.stringify(folder)} holds no data file.`);
  if (others.length > 0) {
    const names = others.slice(0, 20).map(({ name }) => JSON.stringify(join(folder, name)));
    const more = others.length > names.length ? ` and ${others.length - names.length} more` : '';
    console.error(`warning: Left out as holding no table: ${names.join(', ')}${more}.`);
  }
  return data.map(({ name }) => join(folder, name));
}

/** A link to a file is followed. One to a folder is not, since it could lead in a circle, and counts as an empty file. */
function* filesIn(root: string, folder: string): Iterable<{ name: string; size: number }> {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const name = folder + entry.name;
    if (entry.name.startsWith('.')) continue;
    if (entry.isDirectory()) yield* filesIn(root, `${name}/`);
    else {
      const stats = statSync(join(root, name));
      yield { name, size: stats.isFile() ? stats.size : 0 };
    }
  }
}
