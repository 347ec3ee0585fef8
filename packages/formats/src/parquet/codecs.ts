import zlib from 'node:zlib';
import { unsupported } from '@tallyline/csv';
import type { CompressionCodec } from 'hyparquet';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { snappyUncompressor } from 'hysnappy';

/** Gives at most `size` bytes. */
export type Decompress = (packed: Uint8Array, size: number) => Uint8Array;

let zstd: Promise<Decompress> | undefined;

export async function decompressorOf(codec: CompressionCodec): Promise<Decompress> {
  switch (codec) {
    case 'UNCOMPRESSED':
      return (packed) => packed;
    case 'SNAPPY':
      return snappy();
    case 'GZIP':
      return (packed, size) => zlib.gunzipSync(packed, { maxOutputLength: size });
    case 'BROTLI':
      return (packed, size) => zlib.brotliDecompressSync(packed, { maxOutputLength: size });
    case 'ZSTD': {
      zstd ??= loadZstd();
      return zstd;
    }
    default:
      throw unsupported(`The Parquet file is compressed with ${codec}`, 'Write it with snappy, gzip or zstd.');
  }
}

/** Node has its own only from version 22. */
async function loadZstd(): Promise<Decompress> {
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  return (packed, size) => decoder.decode(packed, size);
}

/** The library trusts the length that a block begins with, and would give old bytes for any that the block lacks. */
function snappy(): Decompress {
  const uncompress = snappyUncompressor();
  return (packed, size) => {
    const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
    if (readVarInt({ view, offset: 0 }) !== size) throw new RangeError('a page has the wrong length');
    return uncompress(packed, size);
  };
}
