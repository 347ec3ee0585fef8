import { countUtf8 } from '../charset/unicode.ts';
import { type Chunks, copy, counted, inPieces } from '../chunks.ts';
import { corrupt, unpacksTooFar, unsupported } from '../content/faults.ts';
import { type Compression, inflate } from '../content/inflate.ts';
import { HEAD_BYTES } from '../content/signatures.ts';
import { isLineEnd, TAB } from '../reader/bytes.ts';
import { PIECE_BYTES } from './intake.ts';
import { Lookahead } from './lookahead.ts';
import type { ParseOptions } from './types.ts';

/** A browser unpacks all of a chunk at once, to as much as a thousand times its size. */
const BROWSER_PIECE_BYTES = 8 << 10;

const isPlainLine = (line: Uint8Array): boolean =>
  line.length > 2 &&
  line.every((byte) => byte >= 0x20 || byte === TAB || isLineEnd(byte)) &&
  countUtf8(line, 0, line.length).bad === 0;

/** Enough to tell what the bytes are: the first line if it is plainly text, else a fixed length. */
export async function peekHead(ahead: Lookahead): Promise<Uint8Array> {
  const line = await ahead.peekLine(HEAD_BYTES);
  return isPlainLine(line) ? line : ahead.peek(HEAD_BYTES);
}

async function* inflateInBrowser(packed: Chunks, compression: Compression): Chunks {
  let stream: DecompressionStream;
  try {
    stream = new DecompressionStream((compression === 'br' ? 'brotli' : compression) as CompressionFormat);
  } catch {
    throw unsupported(`This browser cannot unpack ${compression}`, 'Pack the file with gzip.');
  }
  const [reader, writer] = [stream.readable.getReader(), stream.writable.getWriter()];
  let sourceFailure: { error: unknown } | undefined;
  const feed = async (): Promise<void> => {
    for await (const chunk of inPieces(packed, BROWSER_PIECE_BYTES)) {
      // A write fails only when the reader has failed or gone.
      if (
        await writer.write(copy(chunk)).then(
          () => false,
          () => true,
        )
      )
        return;
    }
    await writer.close().catch(() => {});
  };
  feed().catch((error: unknown) => {
    sourceFailure = { error };
    return writer.abort(error).catch(() => {});
  });
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (error) {
    throw sourceFailure
      ? sourceFailure.error
      : corrupt(`The archive is cut short or damaged (${(error as Error).message})`);
  } finally {
    await reader.cancel().catch(() => {});
  }
}

function compressionOf(coding: string, head: Uint8Array): Compression | undefined {
  const [first = 0, second = 0] = head;
  if (first === 0x1f && second === 0x8b) return 'gzip';
  // A body that is passed on after `fetch` keeps a header that is no longer true of it.
  if (/^(identity|(x-)?gzip|)$/.test(coding) || head.length === 0 || isPlainLine(head)) return undefined;
  // Some servers send `deflate` without its zlib wrapper.
  if (coding === 'deflate')
    return (first & 0x0f) === 8 && (first * 256 + second) % 31 === 0 ? 'deflate' : 'deflate-raw';
  if (coding === 'br') return coding;
  throw unsupported(`The Content-Encoding "${coding}" is not supported`, 'Use gzip, deflate or br.');
}

/** Undoes what the options say, or else each coding of a `Content-Encoding` and gzip that is evident. */
export async function decompress(input: Chunks, encoding: string | undefined, options: ParseOptions): Promise<Chunks> {
  const { decompression, maxUnpackedBytes = Number.POSITIVE_INFINITY } = options;
  const unpack = (packed: Chunks, compression: Compression): Chunks => {
    const hasZlib = typeof globalThis.process?.getBuiltinModule === 'function';
    return counted(inPieces((hasZlib ? inflate : inflateInBrowser)(packed, compression), PIECE_BYTES), (bytes) => {
      if (bytes > maxUnpackedBytes) throw unpacksTooFar(maxUnpackedBytes);
    });
  };
  if (decompression) return unpack(input, decompression);

  const codings = encoding ? encoding.toLowerCase().split(',').reverse() : [];
  if (codings.length > 3) throw unsupported('The Content-Encoding has too many layers', 'Use one.');
  let chunks = input;
  for (const coding of [...codings, 'identity']) {
    const ahead = new Lookahead(chunks);
    const compression = compressionOf(coding.trim(), await peekHead(ahead));
    chunks = compression ? unpack(ahead.rest(), compression) : ahead.rest();
  }
  return chunks;
}
