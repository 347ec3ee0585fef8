// How `upload` names the files that it saves, and how a later command knows them again.
import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import type { ReadOptions } from '@tallyline/contracts';
import { parseMeasures } from '@tallyline/contracts/measures';

export const ENDINGS = { result: '.totals.csv', rejects: '.rejects.csv', trend: '.trend.csv' };

const RESULT_NAME = /^(.+)\.(?:totals|rejects|trend)\.csv$/i;
/** The header of a rejects file, and the last heading of totals or a trend when no measures were asked for. */
const RESULT_HEADER = /line,reason,column,text$|,Total [^,]*$|,"Total [^"]*"$/;

/** What the names of a file's results begin with: `sales.csv.gz` is saved as `sales.totals.csv`. */
export const stemOf = (file: string): string =>
  file === '-' ? 'stdin' : basename(file).replace(/(?<=[^.])\.[^.]+(\.gz)?$/i, '');

function firstLineOf(path: string): string {
  const head = Buffer.alloc(32 * 1024);
  try {
    const descriptor = openSync(path, 'r');
    const length = readSync(descriptor, head);
    closeSync(descriptor);
    return head.toString('utf8', 0, length).split(/\r?\n/, 1)[0] ?? '';
  } catch {
    return '';
  }
}

/**
 * Leaves out the saved results of the other files, which `*.csv` or a folder picks up on a second run. It takes both
 * the name and the header to make one, since `upload` will overwrite it. `jointName` is what `--together` saves under.
 */
export function withoutOwnResults(
  files: readonly string[],
  { measures = [] }: ReadOptions,
  jointName = 'together',
): string[] {
  const stems = new Set([...files, jointName].map(stemOf));
  const measure = parseMeasures(measures).at(-1)?.name.replaceAll('"', '""');
  function isResult(file: string): boolean {
    const stem = RESULT_NAME.exec(basename(file))?.[1];
    if (!stem || !(stems.has(stem) || stems.has(stem.replace(/-\d+$/, '')))) return false;
    const header = firstLineOf(file);
    const endsWithMeasure = measure && (header.endsWith(`,${measure}`) || header.endsWith(`,"${measure}"`));
    return endsWithMeasure || RESULT_HEADER.test(header) || /[,"](sum|min|max|mean|count)\(.*\)"?$/.test(header);
  }
  const kept = files.filter((file) => !isResult(file));
  const count = files.length - kept.length;
  if (count > 0) console.error(`warning: Left out ${count} of the files, as results of an earlier "tallyline upload".`);
  return kept;
}
