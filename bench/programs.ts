import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch, scratchFolder, TALLYLINE } from '../tests/support/index.ts';
import { checkResult, type SalesFile, salesFile } from './files.ts';
import { timed } from './measure.ts';

export interface SumOptions {
  flags?: string[];
  threads?: number;
  /** The `tallyline.js` to run. Default: this build's. */
  program?: string;
  /** The error code that the run must end with. Default: it must succeed. */
  failsWith?: string;
}

export interface Run {
  time: number;
  /** The most memory that it held, in bytes. */
  peak: number;
  csv: string;
}

const OUT = join(scratchFolder(), 'out');
// Not `resourceUsage`, whose peak includes the memory that this process had when it forked.
const REPORT_MEMORY = `data:text/javascript,import { readFileSync } from 'node:fs';
  process.on('exit', () => console.error(readFileSync('/proc/self/status', 'utf8')))`;

/** The whole life of `tallyline sum`, from its start to its result in a file. */
export async function sum(path: string, options: SumOptions = {}): Promise<Run> {
  const { flags = [], threads = 1, program = TALLYLINE, failsWith } = options;
  const args = ['--import', REPORT_MEMORY, program, 'sum', path, '--threads', String(threads), ...flags];
  const out = openSync(OUT, 'w');
  let stderr = '';
  const time = await timed(async () => {
    const run = launch(process.execPath, args, { stdio: ['ignore', out, 'pipe'] });
    const code = await run.exited;
    stderr = run.stderr;
    if (failsWith ? !stderr.includes(`(${failsWith})`) : code !== 0) {
      throw new Error(`tallyline sum ${path} ${flags.join(' ')} ended with ${code}:\n${stderr}`);
    }
  });
  closeSync(out);
  return { time, peak: 1024 * Number(stderr.match(/(?<=VmHWM:\s+)\d+/g)?.at(-1)), csv: readFileSync(OUT, 'utf8') };
}

export async function checkedSum(file: SalesFile, options?: SumOptions): Promise<Run> {
  const run = await sum(file.path, options);
  checkResult(run.csv, file);
  return run;
}

/** A contender for `race` that times `sum` on a file of one row, which is taken off its other times. */
export async function startUp(program?: string): Promise<() => Promise<number>> {
  const tiny = await salesFile('narrow', 1, 1);
  return async () => (await checkedSum(tiny, { program })).time;
}
