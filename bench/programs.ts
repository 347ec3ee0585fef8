import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch, scratchFolder, TALLYLINE } from '../tests/support/index.ts';
import { checkPeer, checkResult, type SalesFile } from './files.ts';
import { timed } from './measure.ts';

export type Peer = 'duckdb' | 'polars' | 'csv-parser' | 'fast-csv' | 'library';

const OUT = join(scratchFolder(), 'out');
// Not `resourceUsage`, whose peak includes the memory that this process had when it forked.
const REPORT_MEMORY = `data:text/javascript,import { readFileSync } from 'node:fs';
  process.on('exit', () => console.error(readFileSync('/proc/self/status', 'utf8')))`;

async function node(args: string[], stdout: number | 'ignore'): Promise<string> {
  const run = launch(process.execPath, args, { stdio: ['ignore', stdout, 'pipe'], cwd: import.meta.dirname });
  if ((await run.exited) !== 0) throw new Error(`${args.join(' ')} failed:\n${run.stderr}`);
  return run.stderr;
}

/** The whole life of `tallyline sum`, from its start to its result in a file. */
export async function sum(path: string, ...flags: string[]): Promise<{ time: number; peak: number; csv: string }> {
  const out = openSync(OUT, 'w');
  let stderr = '';
  const time = await timed(async () => {
    stderr = await node(['--import', REPORT_MEMORY, TALLYLINE, 'sum', path, ...flags], out);
  });
  closeSync(out);
  return { time, peak: 1024 * Number(stderr.match(/(?<=VmHWM:\s+)\d+/g)?.at(-1)), csv: readFileSync(OUT, 'utf8') };
}

export async function checkedSum(file: SalesFile, threads = 1): Promise<{ time: number; peak: number }> {
  const run = await sum(file.path, '--threads', String(threads));
  checkResult(run.csv, file);
  return run;
}

/** The time that the peer itself reports for its work. */
export async function peer(name: Peer, file: SalesFile): Promise<number> {
  await node(['--import', 'tsx', `peers/${name}.ts`, file.shape, file.path, OUT], 'ignore');
  const { ms, totals } = JSON.parse(readFileSync(OUT, 'utf8'));
  checkPeer(totals, file);
  return ms;
}
