// A client that takes as little of the machine as it can, since the service shares the cores with it.
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { Agent, type ClientRequest, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Job } from '@tallyline/contracts';
import { checkResult, type SalesFile } from './files.ts';

const agent = new Agent({ keepAlive: true, timeout: 4000 });
const BOUNDARY = '----TallylineBenchmark7MA4YWxkTrZu0gW';
const PART_HEAD = `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="sales.csv"\r\n\r\n`;
const PART_TAIL = `\r\n--${BOUNDARY}--\r\n`;

async function replyTo<T>(sent: ClientRequest): Promise<T> {
  const [reply] = await once(sent, 'response');
  const body = await text(reply);
  if (reply.statusCode >= 300) throw new Error(`${sent.method} ${sent.path} gave ${reply.statusCode}: ${body}`);
  return JSON.parse(body);
}

/** Returns the job's id. */
export async function upload(url: string, file: SalesFile | Buffer, multipart = false): Promise<string> {
  const [head, tail] = multipart ? [PART_HEAD, PART_TAIL] : ['', ''];
  const headers = {
    'content-type': multipart ? `multipart/form-data; boundary=${BOUNDARY}` : 'text/csv',
    'content-length': head.length + (Buffer.isBuffer(file) ? file.length : file.bytes) + tail.length,
  };
  const sent = request(`${url}/api/upload`, { method: 'POST', headers, agent });
  const reply = replyTo<{ jobId: string }>(sent);
  if (head) sent.write(head);
  if (Buffer.isBuffer(file)) sent.write(file);
  else await pipeline(createReadStream(file.path, { highWaterMark: 1 << 20 }), sent, { end: false });
  sent.end(tail);
  return (await reply).jobId;
}

/** Totals the uploads of one or more jobs again, and returns the new job's id. */
export async function report(url: string, source: string | string[]): Promise<string> {
  const sent = request(`${url}/api/reports/csv`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    agent,
  });
  const body = { [Array.isArray(source) ? 'sourceJobIds' : 'sourceJobId']: source, kind: 'totals' };
  return (await replyTo<{ jobId: string }>(sent.end(JSON.stringify(body)))).jobId;
}

export async function completed(url: string, id: string): Promise<Job> {
  for (;;) {
    const headers = { accept: 'application/json' };
    const job = await replyTo<Job>(request(`${url}/api/status/${id}?wait=30`, { headers, agent }).end());
    if (job.status === 'completed') return job;
    if (job.status !== 'pending' && job.status !== 'processing')
      throw new Error(`A job ended ${job.status}: ${job.error}`);
  }
}

/** Checks the job's result and deletes the job, so that the disk does not fill. */
export async function checkAndDelete(url: string, job: Job, file: SalesFile): Promise<void> {
  checkResult(await (await fetch(job.downloadUrl as string)).text(), file);
  await replyTo(request(`${url}/api/analysis/${job.id}`, { method: 'DELETE', agent }).end());
}
