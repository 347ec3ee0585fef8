import { connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, listen } from './ports.ts';

/** `up` is towards the server. */
type Direction = 'up' | 'down';

/** Stands before a server on loopback and makes the network between go wrong. */
export class TcpProxy {
  /** The target's URL, with the proxy's port. */
  readonly url: string;
  readonly port: number;
  /** Bytes passed on so far. */
  readonly bytes = { up: 0, down: 0 };
  readonly #target: URL;
  readonly #server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => this.#accept(client));
  readonly #links = new Set<() => void>();
  readonly #cutAt = { up: Infinity, down: Infinity };
  readonly #hangAt = { up: Infinity, down: Infinity };
  readonly #freeAt = { up: 0, down: 0 };
  #bytesPerSecond = Infinity;
  #requestDelayMs = 0;
  #refusing = false;
  #answer: string | undefined;
  #hanging: { over: Promise<void>; end: () => void } | undefined;

  constructor(target: string, port: number) {
    this.#target = new URL(target);
    this.port = port;
    this.url = target.replace(`:${this.#target.port}`, `:${port}`);
  }

  get connections(): number {
    return this.#links.size;
  }

  /** Drops every open connection. New ones pass. */
  cut(): void {
    for (const drop of this.#links) drop();
  }

  /** Drops, once, the connection that carries the byte after the next `bytes` in that direction. */
  cutAfter(bytes: number, direction: Direction): void {
    this.#cutAt[direction] = this.bytes[direction] + bytes;
  }

  /** Drops every connection, and each new one, until `restore`. */
  refuse(): void {
    this.#refusing = true;
    this.cut();
  }

  /** Answers whatever a client sends with this text, and closes its connection, until `restore`. */
  answerWith(text: string): void {
    this.#answer = text;
  }

  /** Keeps connections open and passes nothing on, until `restore`. */
  hang(): void {
    let end = () => {};
    const over = new Promise<void>((resolve) => {
      end = resolve;
    });
    this.#hanging ??= { over, end };
  }

  hangAfter(bytes: number, direction: Direction): void {
    this.#hangAt[direction] = this.bytes[direction] + bytes;
  }

  /** Holds all connections together to this rate, in each direction. */
  throttle(bytesPerSecond: number): void {
    this.#bytesPerSecond = bytesPerSecond;
  }

  /** Holds back the first bytes that a client sends on a connection, and the first after each answer. */
  delayRequests(ms: number): void {
    this.#requestDelayMs = ms;
  }

  /** Ends every fault. */
  restore(): void {
    this.#refusing = false;
    this.#answer = undefined;
    this.#bytesPerSecond = Infinity;
    this.#requestDelayMs = 0;
    for (const marks of [this.#cutAt, this.#hangAt]) Object.assign(marks, { up: Infinity, down: Infinity });
    this.#hanging?.end();
    this.#hanging = undefined;
  }

  async start(): Promise<this> {
    await listen(this.#server, this.port);
    return this;
  }

  async stop(): Promise<void> {
    this.cut();
    this.restore();
    await new Promise((resolve) => this.#server.close(resolve));
  }

  #accept(client: Socket): void {
    client.on('error', () => {});
    if (this.#refusing) {
      client.resetAndDestroy();
      return;
    }
    const { hostname: host, port } = this.#target;
    const server = connect({ host, port: Number(port), allowHalfOpen: true, noDelay: true });
    const drop = () => {
      this.#links.delete(drop);
      client.destroy();
      server.destroy();
    };
    this.#links.add(drop);
    for (const socket of [client, server]) socket.on('error', drop);
    Promise.all([this.#relay(client, server, 'up'), this.#relay(server, client, 'down')]).then(drop, drop);
  }

  async #relay(from: Socket, to: Socket, direction: Direction): Promise<void> {
    let isAnswered = false;
    let repliedBytes = -1;
    for await (let chunk of from.iterator({ destroyOnReturn: false })) {
      if (direction === 'up' && this.#answer && !isAnswered) isAnswered = Boolean(from.end(this.#answer));
      if (direction === 'up' && to.bytesRead > repliedBytes) {
        repliedBytes = to.bytesRead;
        if (this.#requestDelayMs > 0) await sleep(this.#requestDelayMs);
      }
      while (chunk.length > 0 && !isAnswered) {
        if (this.#hanging) await this.#hanging.over;
        const room = Math.min(this.#cutAt[direction], this.#hangAt[direction]) - this.bytes[direction];
        const piece = chunk.subarray(0, Math.min(room, Math.ceil(this.#bytesPerSecond / 20)));
        chunk = chunk.subarray(piece.length);
        if (piece.length === 0) this.#trip(direction);
        this.bytes[direction] += piece.length;
        if (this.#bytesPerSecond < Infinity) await this.#pace(direction, piece.length);
        await new Promise((resolve, reject) => to.write(piece, (error) => (error ? reject(error) : resolve(0))));
      }
    }
    await this.#hanging?.over;
    await new Promise((resolve) => to.end(() => resolve(0)));
  }

  #trip(direction: Direction): void {
    if (this.#cutAt[direction] <= this.bytes[direction]) {
      this.#cutAt[direction] = Infinity;
      throw new Error('cut');
    }
    this.#hangAt[direction] = Infinity;
    this.hang();
  }

  async #pace(direction: Direction, bytes: number): Promise<void> {
    const now = performance.now();
    // A little credit makes up for timers that fire late.
    this.#freeAt[direction] = Math.max(this.#freeAt[direction], now - 20) + (bytes * 1000) / this.#bytesPerSecond;
    if (this.#freeAt[direction] > now) await sleep(this.#freeAt[direction] - now);
  }
}

/** `target` is a URL with a port, such as a Redis's, an S3 server's or a service's. */
export const startProxy = async (target: string): Promise<TcpProxy> => new TcpProxy(target, await freePort()).start();
