import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from './caller.ts';
import type { Order } from './orders.ts';
import type { Accepted, Scene } from './scene.ts';

interface Submission {
  path: string;
  method: 'POST';
  headers: Record<string, string>;
  body: Buffer;
}

async function contentOf(order: Order, siteUrl: string): Promise<[path: string, content: Response]> {
  const { title, route, following } = order;
  const options = { title, ...(following === 'webhook' && { callbackUrl: siteUrl }) };
  if (route === 'url') return ['/api/upload/url', Response.json({ url: `${siteUrl}/${title}`, options })];
  const { bytes, rows } = order.makeFile();
  if (route === 'json') return ['/api/upload/json', Response.json({ data: rows, options })];
  if (route === 'raw') return [`/api/upload?${new URLSearchParams(options)}`, new Response(new Blob([bytes]))];
  const form = new FormData();
  form.set('file', new Blob([bytes]), 'sales.csv');
  for (const [name, value] of Object.entries(options)) form.set(name, value);
  return ['/api/upload', new Response(form)];
}

async function submissionOf(order: Order, siteUrl: string): Promise<Submission> {
  const [path, content] = await contentOf(order, siteUrl);
  const headers = {
    'content-type': content.headers.get('content-type') || 'application/octet-stream',
    ...(order.sending !== 'unkeyed' && { 'idempotency-key': order.title }),
  };
  return { path, method: 'POST', headers, body: Buffer.from(await content.arrayBuffer()) };
}

/** Were this taken for a whole file, the retry would be a conflict or the totals would be short. */
async function sendPart(caller: Caller, { path, body, ...init }: Submission): Promise<void> {
  async function* cutShort() {
    yield body.subarray(0, Math.floor(body.length * 0.7));
    await sleep(100);
    throw new Error('cut');
  }
  await caller.fetch(path, { ...init, body: cutShort(), duplex: 'half' }).catch(() => {});
}

/** Sends an order until it is accepted. */
export async function submit({ callers, site }: Scene, order: Order): Promise<Accepted> {
  const caller = callers[order.tenant];
  const submission = await submissionOf(order, site.url);
  if (order.sending === 'cutFirst') await sendPart(caller, submission);
  const send = () => caller.ask(submission.path, [202], submission);
  const replies = await Promise.all(order.sending === 'racing' ? [send(), send()] : [send()]);
  const ids = new Set<string>(replies.map(({ body }) => body.jobId));
  if (ids.size > 1) throw new Error(`one Idempotency-Key made the jobs ${[...ids].join(' and ')}`);
  return { order, id: [...ids][0], requests: replies.reduce((sum, { tries }) => sum + tries, 0) };
}
