import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { useAgent } from 'request-filtering-agent';
import { isAllowedHost, notPublic, refuseUrl } from './address-rule.ts';

/** A fault of the other side or of the way there. Its message is safe to show: it has no path, query or password. */
export class OutboundError extends Error {
  override readonly name = 'OutboundError';
}

export interface Outbound {
  /** Hosts that may be reached whatever their address. */
  allowHosts: readonly string[];
  /** How long the other side may stay silent. */
  idleMs: number;
  signal?: AbortSignal;
}

interface Message {
  method?: string;
  headers: Record<string, string>;
  body?: string;
}

/**
 * One request, to a public address or an allowed host. The agent checks the very address that it connects to, so a
 * name cannot resolve one way for the check and another for the connection. Redirects are the caller's to follow.
 */
export function guardedRequest(url: URL, message: Message, outbound: Outbound): Promise<IncomingMessage> {
  const { allowHosts, idleMs, signal } = outbound;
  return new Promise((resolve, reject) => {
    const refusal = refuseUrl(url.href, allowHosts);
    if (refusal) throw new OutboundError(refusal);
    let response: IncomingMessage | undefined;
    const request = (url.protocol === 'https:' ? https : http).request(url, {
      method: message.method,
      headers: { 'user-agent': 'Tallyline', ...message.headers },
      agent: isAllowedHost(url, allowHosts) ? false : useAgent(url.href),
      timeout: idleMs,
      signal,
    });
    request.on('timeout', () => {
      (response ?? request).destroy(new OutboundError(`${url.host} was silent for ${idleMs / 1000} seconds`));
    });
    request.on('error', (error) => reject(signal?.aborted ? signal.reason : explain(error, url)));
    request.on('response', (received) => {
      response = received;
      resolve(received);
    });
    request.end(message.body);
  });
}

export const answered = (url: URL, { statusCode = 0 }: IncomingMessage): OutboundError =>
  new OutboundError(`${url.host} answered ${statusCode} ${http.STATUS_CODES[statusCode] ?? ''}`.trim());

const CAUSES: Record<string, string> = {
  ENOTFOUND: 'is not a known host',
  EAI_AGAIN: 'could not be looked up',
  ECONNREFUSED: 'refused the connection',
  ECONNRESET: 'closed the connection without an answer',
};

/** Node's and the agent's own messages name the addresses behind a name, which are not the caller's to learn. */
function explain(error: NodeJS.ErrnoException, url: URL): OutboundError {
  if (error instanceof OutboundError) return error;
  if (error.message.includes('is not allowed')) return new OutboundError(notPublic(url));
  const code = error.code ?? error.name;
  return new OutboundError(`${url.host} ${CAUSES[code] ?? `could not be reached (${code})`}`);
}
