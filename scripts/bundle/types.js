import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, relative, sep } from 'node:path';

const OUT = 'dist/types';

/** Writes the declarations of the public exports, with each workspace that they import turned into a path. */
export function writeTypes() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'scripts/bundle'], { stdio: 'inherit' });
  for (const name of readdirSync(OUT, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const file = join(OUT, name);
    const text = readFileSync(file, 'utf8').replace(/(?<=['"])@tallyline\/([\w-]+)([^'"]*)/g, (_, workspace, part) => {
      const { exports } = JSON.parse(readFileSync(`packages/${workspace}/package.json`, 'utf8'));
      return `./${posix.join(...relative(dirname(file), join(OUT, workspace, exports[`.${part}`])).split(sep))}`;
    });
    writeFileSync(file, text.replace(/(?<=['"]\.[^'"]*)\.ts(?=['"])/g, '.js'));
  }
}
