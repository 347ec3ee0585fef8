import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { until } from './until.ts';

export const ROOT = join(import.meta.dirname, '../..');

const children = new Set<Running>();
const folders: string[] = [];

/** What a test file must remove, when it ends, from servers that outlast it. */
export const leftovers: (() => Promise<void>)[] = [];

/** Ends what this process started, and removes its scratch folders. */
export function cleanUp(): void {
  for (const child of children) child.signal('SIGKILL');
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
process.on('exit', cleanUp);

/** An empty folder that is removed when the test file or script ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'tallyline-'));
  folders.push(folder);
  return folder;
}

/** A child process, with what it has printed. */
export class Running {
  readonly child: ChildProcess;
  /** Its exit code, or the signal that ended it. */
  readonly exited: Promise<number | NodeJS.Signals>;
  stdout = '';
  stderr = '';
  alive = true;
  readonly #leadsGroup: boolean;

  constructor(program: string, args: string[], options: SpawnOptions) {
    this.child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
    this.#leadsGroup = options.detached ?? false;
    for (const stream of ['stdout', 'stderr'] as const) {
      this.child[stream]?.setEncoding('utf8').on('data', (text) => {
        this[stream] += text;
      });
    }
    this.child.on('error', (error) => {
      this.stderr += error.message;
    });
    children.add(this);
    this.exited = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        this.alive = false;
        children.delete(this);
        resolve(signal ?? code ?? 1);
      });
    });
  }

  get output(): string {
    return this.stdout + this.stderr;
  }

  /** A process launched as `detached` gets it with its whole group, as from a terminal. */
  signal(signal: NodeJS.Signals): void {
    if (!this.alive || !this.child.pid) return;
    try {
      process.kill(this.#leadsGroup ? -this.child.pid : this.child.pid, signal);
    } catch {
      // It ended by itself meanwhile.
    }
  }

  kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | NodeJS.Signals> {
    this.signal(signal);
    this.signal('SIGCONT');
    return this.exited;
  }

  /** Waits for `probe`, and fails with the output if the process ends first. */
  async ready(what: string, probe: () => unknown, timeoutMs = 60_000): Promise<void> {
    await until(what, async () => !this.alive || (await probe()), timeoutMs).catch((error) => {
      this.signal('SIGKILL');
      throw new Error(`${error.message}\n${this.output}`);
    });
    if (!this.alive) throw new Error(`Waited for ${what}, but it ended with ${await this.exited}\n${this.output}`);
  }
}

export const launch = (program: string, args: string[], options: SpawnOptions = {}): Running =>
  new Running(program, args, options);
