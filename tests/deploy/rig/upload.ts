import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { until } from '../../support/index.ts';

/** The bytes of files that the ingest replicas have received so far. */
async function received({ replicas }) {
  const pages = await Promise.all(replicas.ingest.map(async ({ url }) => (await fetch(`${url}/metrics`)).text()));
  return pages.reduce((sum, page) => sum + Number(/^tallyline_upload_bytes_total (\S+)/m.exec(page)[1]), 0);
}

/**
 * Uploads through the gateway, and holds the second half back until ingest has the most of the first, which it never
 * would behind a gateway that buffers. Gives the job's id.
 */
export async function uploadInHalves(stack, file, headers = {}) {
  const before = await received(stack);
  async function* body() {
    let sent = 0;
    for (const chunk of file.chunks()) {
      yield chunk;
      const passesHalf = sent < file.size / 2 && sent + chunk.length >= file.size / 2;
      sent += chunk.length;
      if (passesHalf)
        await until('ingest to get the first half', async () => (await received(stack)) - before > sent * 0.9);
    }
  }
  const upload = request(`${stack.url}/api/upload`, {
    method: 'POST',
    headers: { 'content-type': 'text/csv', ...headers },
  });
  const [[reply]] = await Promise.all([once(upload, 'response'), pipeline(body, upload)]);
  const answer = await json(reply);
  if (reply.statusCode !== 202) throw new Error(`The upload got ${reply.statusCode}: ${JSON.stringify(answer)}`);
  return answer.jobId;
}
