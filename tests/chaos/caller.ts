import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from '@tallyline/contracts';
import type { Witness } from './witness.ts';

/** Retries slow down: the proxies run in this process, and hundreds of callers at full pace would starve them for good. */
const RETRY_MS = { first: 200, most: 5000 };

export const keyOf = (tenant: string) => `key-of-${tenant}`;

/** One tenant's requests. It retries what a client is told to retry, and has no timeout that could hide a hang. */
export class Caller {
  /** Requests that were refused for now, or whose connection broke. */
  retries = 0;
  readonly #url: string;
  readonly #tenant: string;
  readonly #witness: Witness;
  readonly #signal: AbortSignal;

  constructor(url: string, tenant: string, witness: Witness, signal: AbortSignal) {
    this.#url = url;
    this.#tenant = tenant;
    this.#witness = witness;
    this.#signal = signal;
  }

  fetch(path: string, init: RequestInit = {}): Promise<Response> {
    const headers = { authorization: `Bearer ${keyOf(this.#tenant)}`, accept: 'application/json', ...init.headers };
    // A signal of its own, as `fetch` leaves its listener behind and each new one is compared with all the others.
    return fetch(this.#url + path, { ...init, headers, signal: AbortSignal.any([this.#signal]) });
  }

  /** Asks until there is an answer, and throws if its status is not one of those given. */
  async ask(path: string, statuses: number[], init: RequestInit = {}) {
    for (let tries = 1; ; tries++) {
      const askedAt = performance.now();
      const reply = await this.fetch(path, init)
        .then(async (response) => ({ response, text: await response.text() }))
        .catch(() => undefined);
      if (reply && !this.isPassing(reply.response)) {
        const { status, headers } = reply.response;
        if (!statuses.includes(status)) throw new Error(`${path} answered ${status} ${reply.text}`);
        return { status, headers, body: reply.text && JSON.parse(reply.text), askedAt, tries };
      }
      await this.backOff(tries);
    }
  }

  /** 502 is the gateway's, for a replica that has died. */
  isPassing({ status, headers }: Response): boolean {
    return status === 502 || (status === 503 && headers.has('retry-after'));
  }

  async backOff(tries: number): Promise<void> {
    this.retries++;
    const ms = Math.min(RETRY_MS.first * 1.5 ** (tries - 1), RETRY_MS.most);
    await sleep(ms, undefined, { signal: this.#signal });
  }

  async look(id: string, route = 'status', query = ''): Promise<Job | undefined> {
    const { status, body, askedAt } = await this.ask(`/api/${route}/${id}${query}`, [200, 404]);
    if (status === 404) return void this.#witness.missed(id);
    const job = body.job ?? body;
    this.#witness.saw(job, askedAt);
    return job;
  }

  async list(limit: number, cursor?: string, status?: string): Promise<{ jobs: Job[]; nextCursor: string | null }> {
    const query = new URLSearchParams({ limit: `${limit}`, ...(cursor && { cursor }), ...(status && { status }) });
    const { body, askedAt } = await this.ask(`/api/jobs?${query}`, [200]);
    for (const job of body.jobs) this.#witness.saw(job, askedAt);
    return body;
  }
}
