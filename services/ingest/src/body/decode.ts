import type { IncomingHttpHeaders } from 'node:http';
import { pipeline, Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { ApiError } from '@tallyline/contracts';
import type { FastifyRequest } from 'fastify';
import { chunksOf } from './chunks.ts';

const MAX_ENCODINGS = 2;
// Each chunk of output costs a trip to zlib's thread, and the default is 16 KiB.
const output = { chunkSize: 64 * 1024 };
/** Many clients send "deflate" without the zlib header that it should have. The first byte tells which. */
const inflater = (first: number): Transform => ((first & 0x0f) === 8 ? createInflate : createInflateRaw)(output);
const DECODERS = new Map<string, (first: number) => Transform>([
  ['gzip', () => createGunzip(output)],
  ['x-gzip', () => createGunzip(output)],
  ['deflate', inflater],
  ['br', () => createBrotliDecompress(output)],
]);

/** In the order in which they were applied. */
export const encodingsOf = (headers: IncomingHttpHeaders): string[] =>
  (headers['content-encoding']?.toLowerCase().match(/[^\s,]+/g) ?? []).filter((name) => name !== 'identity');

/** The length of the decoded body, if the headers tell it. */
export const declaredBytes = (headers: IncomingHttpHeaders): number | undefined =>
  headers['content-length'] && encodingsOf(headers).length === 0 ? Number(headers['content-length']) : undefined;

async function* fromClient({ raw, intake }: FastifyRequest): AsyncGenerator<Buffer> {
  try {
    yield* chunksOf(raw, intake);
  } catch (error) {
    throw error instanceof ApiError ? error : new ApiError('UPLOAD_INCOMPLETE', 'The upload was cut. Send it again.');
  }
}

async function* undo(
  encoded: AsyncGenerator<Buffer>,
  name: string,
  decoderFor: (first: number) => Transform,
): AsyncGenerator<Buffer> {
  const first = await encoded.next();
  if (first.done) return;
  const source = Readable.from(encoded, { objectMode: false });
  source.unshift(first.value);
  try {
    // A fault of the source reaches the reader through the decoder, which the pipeline destroys with it.
    yield* pipeline(source, decoderFor(first.value[0] ?? 0), () => {});
  } catch (error) {
    if (error instanceof ApiError) throw error;
    const cause = (error as Error).message;
    throw new ApiError('CORRUPT_FILE', `The body is not whole ${name} data (${cause}). Check its Content-Encoding.`);
  }
}

/** A request's body, decompressed. Only an uncompressed file can be split into shards. */
export function decodedBody(request: FastifyRequest): AsyncIterable<Buffer> {
  const names = encodingsOf(request.headers);
  return names.reduceRight((body, name) => {
    const decoder = names.length <= MAX_ENCODINGS && DECODERS.get(name);
    if (decoder) return undo(body, name, decoder);
    throw new ApiError('UNSUPPORTED_MEDIA_TYPE', 'Content-Encoding must be gzip, deflate or br, or be left out.');
  }, fromClient(request));
}
