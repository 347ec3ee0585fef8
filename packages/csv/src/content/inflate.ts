import type { Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';
import { type Chunks, copy } from '../chunks.ts';
import { corrupt } from './faults.ts';

export type Compression = 'gzip' | 'deflate' | 'deflate-raw' | 'br';

/** Each piece of output costs a trip to zlib's thread, so they are far larger than its default. */
const OPTIONS = { chunkSize: 256 << 10 };

// Node's modules are fetched on use, so that browsers can load this one and plain text does not pay for zlib.
function createInflater(compression: Compression): Transform & Zlib {
  const zlib = process.getBuiltinModule('node:zlib');
  const create = {
    gzip: zlib.createGunzip,
    deflate: zlib.createInflate,
    'deflate-raw': zlib.createInflateRaw,
    br: zlib.createBrotliDecompress,
  };
  return create[compression](OPTIONS);
}

/** Writes one chunk at a time, until the bytes end or the inflater is destroyed. */
async function feed(inflater: Transform & Zlib, packed: Chunks): Promise<void> {
  let written = 0;
  let wake = (): void => {};
  inflater.once('close', () => wake());
  let padded = false;
  for await (const chunk of packed) {
    if (!padded && !inflater.destroyed) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        inflater.write(copy(chunk), () => resolve());
      });
    }
    if (inflater.destroyed) return;
    // zlib stops in silence at the end of the data, or at a zero byte after a gzip member, whatever follows.
    const rest = chunk.subarray(Math.max(0, inflater.bytesWritten - written));
    if (rest.some((byte) => byte !== 0)) throw corrupt('The archive has more bytes after its end');
    padded ||= rest.length > 0;
    written += chunk.length;
  }
  inflater.end();
}

/** Unpacks with zlib's own streams which, unlike Node's `DecompressionStream`, wait for a slow consumer. */
export async function* inflate(packed: Chunks, compression: Compression): Chunks {
  const inflater = createInflater(compression);
  let failure: { error: unknown } | undefined;
  const feeding = feed(inflater, packed).catch((error: unknown) => {
    failure = { error };
    inflater.destroy();
  });
  try {
    yield* inflater.iterator({ destroyOnReturn: false });
    await feeding;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    failure ??= { error: corrupt(`The archive is ${code === 'Z_BUF_ERROR' ? 'cut short' : `damaged (${message})`}`) };
  } finally {
    inflater.destroy();
    await feeding;
  }
  if (failure) throw failure.error;
}
