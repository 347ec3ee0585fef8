import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from './caller.ts';
import type { SalesFile } from './files.ts';
import type { Order } from './orders.ts';
import { uploadResumably } from './resume.ts';
import type { Accepted, Scene } from './scene.ts';

interface Submission {
  path: string;
  method: 'POST';
  headers: Record<string, string>;
  body: Buffer;
}

const optionsOf = ({ site }: Scene, { title, following }: Order, file: SalesFile) => ({
  ...file.options,
  title,
  ...(following === 'webhook' && { callbackUrl: site.url }),
});

async function idOf({ accepted, signal }: Scene, source: Order): Promise<string> {
  while (!accepted.some(({ order }) => order === source)) await sleep(50, undefined, { signal });
  return accepted.find(({ order }) => order === source).id;
}

async function contentOf(scene: Scene, order: Order): Promise<[path: string, content: Response]> {
  const { title, route, source } = order;
  const file = order.makeFile();
  const options = optionsOf(scene, order, file);
  if (route === 'url') return ['/api/upload/url', Response.json({ url: `${scene.site.url}/${title}`, options })];
  if (route === 'report') {
    return ['/api/reports/csv', Response.json({ sourceJobId: await idOf(scene, source), kind: 'totals', options })];
  }
  const { bytes, rows, parts = [bytes] } = file;
  if (route === 'json') return ['/api/upload/json', Response.json({ data: rows, options })];
  const field = { options: JSON.stringify(options) };
  if (route === 'raw') return [`/api/upload?${new URLSearchParams(field)}`, new Response(new Blob([bytes]))];
  const form = new FormData();
  for (const [at, part] of parts.entries()) form.append('file', new Blob([part]), `sales-${at}.csv`);
  form.set('options', field.options);
  return ['/api/upload', new Response(form)];
}

async function submissionOf(scene: Scene, order: Order): Promise<Submission> {
  const [path, content] = await contentOf(scene, order);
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
export async function submit(scene: Scene, order: Order): Promise<Accepted> {
  const caller = scene.callers[order.tenant];
  if (order.route === 'resumable') {
    const options = JSON.stringify(optionsOf(scene, order, order.makeFile()));
    return { order, id: await uploadResumably(caller, order, { options }), requests: 1 };
  }
  const submission = await submissionOf(scene, order);
  if (order.sending === 'cutFirst') await sendPart(caller, submission);
  const send = () => caller.ask(submission.path, [202], submission);
  const replies = await Promise.all(order.sending === 'racing' ? [send(), send()] : [send()]);
  const ids = new Set<string>(replies.map(({ body }) => body.jobId));
  if (ids.size > 1) throw new Error(`one Idempotency-Key made the jobs ${[...ids].join(' and ')}`);
  return { order, id: [...ids][0], requests: replies.reduce((sum, { tries }) => sum + tries, 0) };
}
