import { createHmac } from 'node:crypto';
import { answered, guardedRequest, type Outbound, OutboundError } from './request.ts';

export interface Webhook {
  url: string;
  /** The same on every try, so that the receiver can drop repeats. */
  id: string;
  /** Each is `whsec_` and a key in base64, and gives one signature. A receiver needs only one of them. */
  secrets: string[];
  body: string;
  /** The headers of W3C Trace Context, if the job is traced. */
  trace?: { traceparent?: string; tracestate?: string };
}

/**
 * One try at a delivery, signed to the Standard Webhooks scheme. Only a 2xx counts: a redirect is not followed. The
 * error for a 410 has `isFinal`, since by that scheme the receiver wants no more tries.
 */
export async function sendWebhook({ url, id, secrets, body, trace }: Webhook, outbound: Outbound): Promise<void> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.replace(/^whsec_/, ''), 'base64');
    return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  });
  const headers = {
    ...trace,
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': signatures.join(' '),
  };
  const target = new URL(url);
  // A limit on silence alone would let a receiver that drips its headers hold a worker for ever.
  const deadline = new AbortController();
  const late = new OutboundError(`${target.host} did not answer within ${outbound.idleMs / 1000} seconds`);
  const timer = setTimeout(() => deadline.abort(late), outbound.idleMs);
  try {
    const signal = AbortSignal.any([deadline.signal, ...(outbound.signal ? [outbound.signal] : [])]);
    const response = await guardedRequest(target, { method: 'POST', headers, body }, { ...outbound, signal });
    response.destroy();
    if (Math.floor((response.statusCode ?? 0) / 100) === 2) return;
    throw Object.assign(answered(target, response), { isFinal: response.statusCode === 410 });
  } finally {
    clearTimeout(timer);
  }
}
