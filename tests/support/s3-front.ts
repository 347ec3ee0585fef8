import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import type { TestBucket } from './s3.ts';
import { startSite } from './site.ts';

/** An answer in the form of S3's errors. */
export const s3Error = (response, status: number, code: string) =>
  response
    .writeHead(status, { 'content-type': 'application/xml' })
    .end(`<?xml version="1.0" encoding="UTF-8"?><Error><Code>${code}</Code><Message>Sorry</Message></Error>`);

/**
 * Stands before a real bucket for one test, to act as another kind of server. Set `intercept` to a function of the
 * request, the response and `forward`, which gets the real answer. If it returns nothing, that answer is passed on.
 */
export async function startS3Front(bucket: TestBucket) {
  const front = { intercept: (_visit, _response, _forward): unknown => undefined };
  const site = await startSite(async (response, visit) => {
    const { method, url, headers, body } = visit;
    const forward = () =>
      new Promise((resolve, reject) => {
        const sending = request(bucket.endpoint, { method, path: url, headers }, async (real) =>
          resolve({ status: real.statusCode, headers: real.headers, body: await buffer(real) }),
        );
        sending.on('error', reject).end(body);
      });
    try {
      if (await front.intercept(visit, response, forward)) return;
      const real = await forward();
      response.writeHead(real.status, real.headers).end(real.body);
    } catch {
      response.destroy();
    }
  });
  return Object.assign(front, {
    visits: site.visits,
    env: { ...bucket.env, S3_ENDPOINT: site.url },
    config: { ...bucket.config, endpoint: site.url },
  });
}
