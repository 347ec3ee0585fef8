// Runs the programs of peers/, each in a process of its own, and checks what they found.
import { ok, strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findOnPath } from '../packages/cli/src/serve/redis/programs.ts';
import { launch, scratchFolder } from '../tests/support/index.ts';
import { FOLDER, type SalesFile } from './files.ts';
import type { Answer } from './peers/peer.ts';
import type { Question } from './questions.ts';

const POLARS_VERSION = '1.44.2';
const OUT = join(scratchFolder(), 'answer.json');

/** A Python that has Polars: `BENCH_PYTHON`, or one installed beside the files, from conda-forge or else from PyPI. */
function python(): string {
  if (process.env.BENCH_PYTHON) return process.env.BENCH_PYTHON;
  const folder = join(FOLDER, `polars-${POLARS_VERSION}-excel`);
  const [program, installed] = [join(folder, 'bin/python'), join(folder, 'installed')];
  if (existsSync(installed)) return program;
  const run = (command: string, ...args: string[]) => execFileSync(command, args, { stdio: ['ignore', 2, 2] });
  if (findOnPath('micromamba')) {
    run(
      'micromamba',
      'create',
      '-qy',
      '-p',
      folder,
      '-c',
      'conda-forge',
      'python=3.11',
      `polars=${POLARS_VERSION}`,
      'fastexcel',
    );
  } else {
    run('python3', '-m', 'venv', folder);
    run(program, '-m', 'pip', 'install', '--quiet', `polars==${POLARS_VERSION}`, 'fastexcel');
  }
  writeFileSync(installed, '');
  return program;
}

async function ask(peer: string, file: SalesFile, question: string): Promise<Answer> {
  const [program, args] =
    peer === 'polars'
      ? [python(), ['peers/with_polars.py']]
      : [process.execPath, ['--import', 'tsx', `peers/${peer}.ts`]];
  const run = launch(program, [...args, file.shape, file.path, question, OUT], { cwd: import.meta.dirname });
  if ((await run.exited) !== 0) throw new Error(`${peer} failed:\n${run.output}`);
  return JSON.parse(readFileSync(OUT, 'utf8'));
}

/** A peer may add in floating point, so its grand total need only be right to one part in a billion. */
function check(peer: string, { groups, total }: Answer, file: SalesFile, expectedGroups: number): void {
  const expected = Object.values(file.totals).reduce((sum, each) => sum + Number(each), 0);
  strictEqual(groups, expectedGroups, `${peer} found ${groups} groups in ${file.label}, not ${expectedGroups}`);
  ok(Math.abs(total / expected - 1) < 1e-9, `${peer} made ${total} of ${file.label}, not ${expected}`);
}

/** The time that a query engine itself reports for its query. */
export async function queryEngine(
  peer: 'clickhouse' | 'duckdb' | 'polars',
  question: Pick<Question, 'file' | 'kind' | 'groups'>,
): Promise<number> {
  const answer = await ask(peer, question.file, question.kind);
  check(peer, answer, question.file, question.groups);
  return answer.ms;
}

/** The time that a program takes to total a file with a parser's records. */
export async function parser(peer: 'csv-parser' | 'fast-csv' | 'library', file: SalesFile): Promise<number> {
  const answer = await ask(peer, file, 'total');
  check(peer, answer, file, Object.keys(file.totals).length);
  return answer.ms;
}
