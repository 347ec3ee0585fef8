import type { IncomingMessage } from 'node:http';
import { pipeline, Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { answered, guardedRequest, type Outbound, OutboundError } from './request.ts';

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const DECODERS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

export interface Download {
  /** From `Content-Type`. */
  charset: string | undefined;
  /** From `Content-Length`: the bytes on the wire, before any `Content-Encoding` is undone. */
  length: number | undefined;
  /** The bytes on the wire so far. */
  received(): number;
  /** The decoded file. Throws `OutboundError` if it is cut short or corrupt. */
  body: AsyncIterable<Uint8Array>;
  /** Frees the connection, whether or not the body was read. */
  close(): void;
}

/** Starts a GET, following redirects, each of which passes the guard afresh. */
export async function download(address: string, outbound: Outbound): Promise<Download> {
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await guardedRequest(url, { headers: { 'accept-encoding': 'gzip, br' } }, outbound);
    if (response.statusCode === 200) return open(url, response, outbound.signal);
    response.destroy();
    const { location } = response.headers;
    const next = location && REDIRECTS.includes(response.statusCode ?? 0) && URL.parse(location, url.href);
    if (!next) throw answered(url, response);
    url = next;
  }
  throw new OutboundError(`it redirects more than ${MAX_REDIRECTS} times`);
}

function open(url: URL, response: IncomingMessage, signal?: AbortSignal): Download {
  const { 'content-length': declared, 'content-type': type, 'content-encoding': encoding = '' } = response.headers;
  const length = declared === undefined ? undefined : Number(declared);
  let received = 0;

  async function* wire(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of response) {
        received += chunk.length;
        yield chunk;
      }
    } catch (error) {
      if (error instanceof OutboundError) throw error;
      const of = length === undefined ? '' : ` of ${length}`;
      throw new OutboundError(`${url.host} cut the file short, after ${received}${of} bytes`);
    }
  }

  async function* body(): AsyncGenerator<Uint8Array> {
    try {
      yield* decode(wire(), encoding);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof OutboundError) throw error;
      throw new OutboundError(`${url.host} sent ${encoding} data that is corrupt or cut short`);
    }
  }

  const charset = /;\s*charset="?([\w.:-]{1,40})/i.exec(type ?? '')?.[1];
  return { charset, length, received: () => received, body: body(), close: () => response.destroy() };
}

/** Encodings are listed in the order in which they were applied. */
function decode(wire: AsyncIterable<Uint8Array>, encoding: string): AsyncIterable<Uint8Array> {
  const names = (encoding.toLowerCase().match(/[^\s,]+/g) ?? []).filter((name) => name !== 'identity');
  return names.reduceRight((source, name) => {
    const decoder = names.length <= 2 && DECODERS.get(name);
    if (!decoder) throw new OutboundError(`its Content-Encoding, ${encoding.slice(0, 40)}, is not supported`);
    // A fault reaches the reader through the decoder, which the pipeline destroys with it.
    return pipeline(Readable.from(source, { objectMode: false }), decoder(), () => {});
  }, wire);
}
