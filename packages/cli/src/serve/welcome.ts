import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const quoted = (word: string): string => (/^[\w@=./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function examplePath(): string {
  const path = fileURLToPath(new URL('../examples/sales.csv', import.meta.url));
  if (!existsSync(path)) return 'sales.csv';
  const near = relative(process.cwd(), path);
  return near.startsWith('..') ? path : near;
}

/** Where it listens, and a whole job to paste into another terminal. */
export function welcome(url: string, needsKey: boolean): string {
  const curl = needsKey ? 'curl -sS -H "Authorization: Bearer $KEY"' : 'curl -sS';
  return `
Tallyline is running at ${url}  (API reference: ${url}/docs)

Open it in a browser, or upload a file, follow its job and fetch the totals:

  job=$(${curl} -F ${quoted(`file=@${examplePath()}`)} ${url}/api/upload | cut -d'"' -f4)
  ${curl} -N ${url}/api/status/$job
  ${curl} -L ${url}/api/download/$job

Ctrl-C stops it. Jobs are kept.
`;
}
