import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { scratchFolder } from './processes.ts';

/** A folder to use as the whole PATH, with every program of this machine but those that match. */
export function pathWithout(unwanted: RegExp): string {
  const folder = scratchFolder();
  const linked = new Set<string>();
  for (const source of (process.env.PATH ?? '').split(delimiter).filter(existsSync)) {
    for (const name of readdirSync(source).filter((name) => !unwanted.test(name) && !linked.has(name))) {
      linked.add(name);
      symlinkSync(join(source, name), join(folder, name));
    }
  }
  return folder;
}
