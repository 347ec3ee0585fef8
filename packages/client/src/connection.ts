import { foreignReply, refusal } from './errors.ts';
import { Backoff, type RetryPolicy } from './retry.ts';
import { type Exchange, exchange, overNetwork } from './transport.ts';

export interface Call extends Partial<Exchange> {
  query?: object;
  /** For a body that cannot be sent twice. */
  once?: boolean;
}

/** The service's address and key, and the rules for trying again. */
export class Connection {
  readonly #base: string;
  readonly #headers: Record<string, string>;
  readonly #policy: RetryPolicy;

  constructor(url: string, apiKey: string | undefined, policy: RetryPolicy) {
    if (!/^https?:\/\//i.test(url)) throw new TypeError(`The service's URL must begin with http:// or https://`);
    this.#base = new URL(url).href.replace(/\/+$/, '');
    this.#headers = apiKey ? { authorization: `Bearer ${apiKey}` } : {};
    this.#policy = policy;
  }

  url(path: string, query: object = {}): string {
    const search = new URLSearchParams(asText(query)).toString();
    return this.#base + path + (search && `?${search}`);
  }

  backoff(signal?: AbortSignal): Backoff {
    return new Backoff(this.#policy, signal);
  }

  /** One try. Throws unless the reply is a success. */
  async send(path: string, { query, method = 'GET', headers, ...rest }: Call): Promise<Response> {
    const request = { ...rest, method, headers: { ...this.#headers, ...headers } };
    const response = await exchange(this.url(path, query), request);
    if (!response.ok) throw await refusal(response);
    return response;
  }

  async retrying<T>(signal: AbortSignal | undefined, attempt: () => Promise<T>): Promise<T> {
    const backoff = this.backoff(signal);
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        await backoff.after(error);
      }
    }
  }

  json<T>(path: string, call: Call): Promise<T> {
    const attempt = async (): Promise<T> => {
      const response = await this.send(path, { ...call, headers: { accept: 'application/json', ...call.headers } });
      const text = await overNetwork(this.#base, call.signal, response.text());
      try {
        return JSON.parse(text);
      } catch {
        throw foreignReply(response);
      }
    };
    return call.once ? attempt() : this.retrying(call.signal, attempt);
  }
}

/** Options as a query string or tus metadata holds them: lists and objects as JSON. */
export const asText = (values: object): [string, string][] =>
  Object.entries(values)
    .filter(([, value]) => value !== undefined && value !== null)
    .map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value) : String(value)]);
