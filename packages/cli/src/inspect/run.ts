import { FileSet, preview } from '@tallyline/engine';
import { findDataFiles } from '../data-files.ts';
import { fail } from '../failure.ts';
import { optionsFromFlags } from '../option-flags.ts';
import { inputFile, localFile } from '../sum/file-source.ts';
import { limitsFromEnvironment } from '../sum/limits.ts';
import { describe } from './describe.ts';

/** Returns the exit code. */
export async function run(path: string, flags: { json?: boolean }): Promise<number> {
  try {
    const options = await optionsFromFlags(flags);
    const files = await Promise.all(findDataFiles([path]).slice(0, 1).map(localFile));
    const found = await preview(new FileSet(files.map(inputFile), { options, limits: limitsFromEnvironment() }));
    console.log(flags.json ? JSON.stringify(found) : describe(found));
    return 0;
  } catch (error) {
    return fail(error, flags);
  }
}
