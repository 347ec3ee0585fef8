import { once } from 'node:events';
import { connect } from 'node:net';
import type { StartedTestContainer } from 'testcontainers';
import { unpackedRedis } from '../../packages/cli/src/serve/redis/debian.ts';
import { installedRedis } from '../../packages/cli/src/serve/redis/programs.ts';
import { composeService, useDocker } from './docker.ts';
import { freePort } from './ports.ts';
import { launch, type Running, scratchFolder } from './processes.ts';
import { until } from './until.ts';

export interface TestRedis {
  url: string;
  port: number;
  /** Sends one command, with no password, and gives the reply as it came over the wire. */
  command(...words: string[]): Promise<string>;
  /** As `kill -9`. */
  stop(): Promise<void>;
  /** Starts it again on the same port: empty, unless it was given `--appendonly yes`. */
  start(): Promise<void>;
}

type Lifecycle = Pick<TestRedis, 'start' | 'stop'>;

/** A Redis of the caller's own. `args` are added to the server's command line. */
export async function startRedis(args: string[] = []): Promise<TestRedis> {
  const port = await freePort();
  const server = await (useDocker() ? inContainer : onThisMachine)(port, ['--save', '', ...args]);
  const command = (...words: string[]) => send(port, words);
  const start = async () => {
    await server.start();
    await until('Redis to answer', async () => /^\+PONG|^-NOAUTH/.test(await command('PING')));
  };
  await start();
  return { url: `redis://127.0.0.1:${port}`, port, command, start, stop: server.stop };
}

async function onThisMachine(port: number, args: string[]): Promise<Lifecycle> {
  const { path, env } = installedRedis() ?? (await unpackedRedis());
  const all = ['--bind', '127.0.0.1', '--port', String(port), '--dir', scratchFolder(), ...args];
  let server: Running | undefined;
  return {
    async start() {
      server = launch(path, all, { env: { ...process.env, ...env } });
      await server.ready('Redis to start', () => server?.stdout.includes('Ready to accept'));
    },
    async stop() {
      await server?.kill();
    },
  };
}

async function inContainer(port: number, args: string[]): Promise<Lifecycle> {
  const { GenericContainer } = await import('testcontainers');
  const recipe = new GenericContainer(composeService('redis').image)
    .withCommand(['redis-server', ...args])
    .withExposedPorts({ container: 6379, host: port });
  let container: StartedTestContainer | undefined;
  return {
    async start() {
      if (container) await container.restart();
      else container = await recipe.start();
    },
    async stop() {
      const { getContainerRuntimeClient } = await import('testcontainers');
      const { container: engine } = await getContainerRuntimeClient();
      if (container) await engine.stop(engine.getById(container.getId()), { timeout: 0 });
    },
  };
}

async function send(port: number, words: string[]): Promise<string> {
  const socket = connect(port, '127.0.0.1').setEncoding('utf8');
  const encode = (all: string[]) =>
    `*${all.length}\r\n${all.map((word) => `$${Buffer.byteLength(word)}\r\n${word}\r\n`).join('')}`;
  await once(socket, 'connect');
  socket.write(encode(words) + encode(['QUIT']));
  return (await socket.toArray()).join('').replace(/\+OK\r\n$/, '');
}
