import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from './ports.ts';
import { launch, ROOT, type Running, scratchFolder } from './processes.ts';

export const TALLYLINE = join(ROOT, 'dist/tallyline.js');

/** `undefined` leaves a variable unset. */
export type Env = Record<string, string | undefined>;
export type Role = 'ingest' | 'processor' | 'status';

/** Passes on none of the developer's own settings or credentials, and keeps the AWS SDK from looking for any. */
export function isolated(env: Env = {}): Env {
  const { PATH, HOME, TMPDIR, XDG_CACHE_HOME } = process.env;
  const noFile = join(ROOT, 'tests/support/no-such-file');
  const aws = { AWS_EC2_METADATA_DISABLED: 'true', AWS_CONFIG_FILE: noFile, AWS_SHARED_CREDENTIALS_FILE: noFile };
  return { PATH, HOME, TMPDIR, XDG_CACHE_HOME, ...aws, ...env };
}

function launchTallyline(
  args: string[],
  env: Env,
  { cwd = scratchFolder(), piped = false, program = TALLYLINE },
): Running {
  if (!existsSync(program)) throw new Error(`There is no ${program}. Run "npm run build" first.`);
  const stdio = [piped ? 'pipe' : 'ignore', 'pipe', 'pipe'] as const;
  return launch(process.execPath, [program, ...args], { env: isolated(env), cwd, stdio: [...stdio] });
}

/** Runs the built command to its end. */
export async function runTallyline(
  args: string[],
  options: { env?: Env; cwd?: string; stdin?: string | Uint8Array; program?: string } = {},
) {
  const run = launchTallyline(args, options.env ?? {}, { cwd: options.cwd, piped: true, program: options.program });
  run.child.stdin?.on('error', () => {}).end(options.stdin);
  return { code: await run.exited, stdout: run.stdout, stderr: run.stderr };
}

/** One of the built command's servers, as a process. It keeps its port through restarts. */
export class Service {
  readonly url: string;
  readonly port: number;
  /** Read at each start. */
  readonly env: Env;
  readonly #command: Role | 'serve';
  readonly #program: string;
  readonly #runs: Running[] = [];

  /** `program` is the `tallyline.js` of this build or of another. */
  constructor(command: Role | 'serve', env: Env, program = TALLYLINE) {
    this.#program = program;
    this.#command = command;
    this.env = env;
    this.port = Number(env.PORT);
    this.url = `http://${!env.HOST || env.HOST === '0.0.0.0' ? '127.0.0.1' : env.HOST}:${env.PORT}`;
  }

  get process(): Running {
    return this.#runs.at(-1) as Running;
  }

  /** All that it printed, over every start. */
  get output(): string {
    return this.#runs.map((run) => run.output).join('');
  }

  /** Its JSON log lines. */
  get logs(): Record<string, unknown>[] {
    return (this.output.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line));
  }

  /** The most that it has held in memory. Linux only. */
  get peakResidentBytes(): number {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.process.child.pid}/status`, 'utf8'))?.[1]) * 1024;
  }

  /** Waits for `/healthz` instead where Redis or the store is meant to be down. */
  async start(probe: '/readyz' | '/healthz' = '/readyz'): Promise<this> {
    this.#runs.push(launchTallyline([this.#command], this.env, { program: this.#program }));
    await this.process.ready(`${this.#command} to answer ${probe}`, async () => (await fetch(this.url + probe)).ok);
    return this;
  }

  /** Sends a signal and does not wait, as for SIGSTOP and SIGCONT. */
  signal(signal: NodeJS.Signals): void {
    this.process.signal(signal);
  }

  /** Sends SIGTERM, and gives the exit code. */
  stop(): Promise<number | NodeJS.Signals> {
    return this.process.kill('SIGTERM');
  }

  kill(): Promise<number | NodeJS.Signals> {
    return this.process.kill('SIGKILL');
  }
}

export async function startService(command: Role | 'serve', env: Env, probe?: '/healthz'): Promise<Service> {
  return new Service(command, { PORT: String(await freePort()), ...env }).start(probe);
}

export type Serve = Service & { dataDir: string };

/** `tallyline serve`, by default on a new data folder with a Redis of its own. */
export async function startServe(env: Env = {}, program = TALLYLINE): Promise<Serve> {
  const dataDir = env.DATA_DIR ?? scratchFolder();
  const serve = new Service('serve', { PORT: String(await freePort()), ...env, DATA_DIR: dataDir }, program);
  return Object.assign(await serve.start(), { dataDir });
}
