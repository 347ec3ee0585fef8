import { type ChildProcess, spawn } from 'node:child_process';
import { connect, type NetConnectOpts } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Program } from './programs.ts';

/** One way to run Redis, and where it then answers. */
export interface Recipe {
  program: Program;
  args: string[];
  url: string;
  address: NetConnectOpts;
  password?: string;
}

/**
 * Arguments for `sh` that run the rest of the line as the same process, and stop it when standard input closes.
 * The system closes that pipe however we end, so not even `kill -9` leaves a Redis behind.
 */
export const LIFELINE = ['-c', 'exec 3<&0; (read -r _ <&3; kill $$) >/dev/null 2>&1 & exec "$@"', 'sh'];

export const PERSISTENCE = ['--appendonly', 'yes', '--save', '', '--maxmemory-policy', 'noeviction'];

/** Sends inline commands and gives the replies, or `undefined` if nothing listens. */
export async function ask(address: NetConnectOpts, ...commands: string[]): Promise<string | undefined> {
  const socket = connect(address).setEncoding('utf8');
  socket.setTimeout(2000, () => socket.destroy(new Error('silent')));
  socket.write([...commands, 'QUIT', ''].join('\r\n'));
  return socket.toArray().then(
    (replies) => replies.join(''),
    (error) => (error.syscall === 'connect' ? undefined : ''),
  );
}

/** One run of a Redis server. */
export class RedisServer {
  readonly ended: Promise<void>;
  /** The end of what it printed. */
  output = '';
  #running = true;
  readonly #recipe: Recipe;
  readonly #child: ChildProcess;

  constructor(recipe: Recipe) {
    const { path, env } = recipe.program;
    this.#recipe = recipe;
    // In a group of its own, so that Ctrl-C does not take it away while the services still drain.
    this.#child = spawn(path, recipe.args, { detached: true, env: { ...process.env, ...env } });
    const keep = (text: unknown): void => {
      this.output = `${this.output}${text}`.slice(-2000);
    };
    this.#child.on('error', keep).stdin?.on('error', () => {});
    for (const stream of [this.#child.stdout, this.#child.stderr]) stream?.on('data', keep);
    this.ended = new Promise((resolve) => {
      this.#child.on('close', () => {
        this.#running = false;
        resolve();
      });
    });
  }

  /** True once it has loaded its data and answers; false if it ended instead. */
  async started(): Promise<boolean> {
    const { address, password } = this.#recipe;
    const commands = password ? [`AUTH ${password}`, 'PING'] : ['PING'];
    for (let pause = 5; this.#running; pause = Math.min(pause + 5, 200)) {
      if ((await ask(address, ...commands))?.includes('+PONG')) return true;
      await sleep(pause);
    }
    return false;
  }

  stop(): Promise<void> {
    this.#child.stdin?.end();
    return this.ended;
  }
}
