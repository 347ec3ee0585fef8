import type { Source } from '@tallyline/csv';
import { type Chunks, corrupt, counted, inflate, inPieces, unsupported } from '@tallyline/csv';
import { damagedZip, readPart, type ZipEntry } from './zip-directory.ts';

const LOCAL_HEADER = 0x04034b50;
const LOCAL_HEADER_BYTES = 30;
const STORED = 0;
const DEFLATED = 8;

/** Packed bytes between reports of progress. They may unpack to a thousand times as many. */
export const PACKED_PIECE_BYTES = 128 << 10;

/** An entry's bytes, never more than its stated size. `onPacked` is told how many packed bytes have been read. */
export async function* readZipEntry(source: Source, entry: ZipEntry, onPacked?: (bytes: number) => void): Chunks {
  if (entry.encrypted) throw unsupported('The zip archive has a password', 'Pack it again without one.');
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    const method = { 9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 93: 'Zstandard' }[entry.method] ?? 'an unusual method';
    throw unsupported(`The zip archive is packed with ${method}`, 'Pack it with gzip, or as a zip with Deflate.');
  }
  const header = await readPart(source, entry.offset, LOCAL_HEADER_BYTES);
  const start = entry.offset + LOCAL_HEADER_BYTES + header.getUint16(26, true) + header.getUint16(28, true);
  const end = start + entry.packedSize;
  if (header.getUint32(0, true) !== LOCAL_HEADER || end > source.size) throw damagedZip();

  const { crc32 } = process.getBuiltinModule('node:zlib');
  let size = 0;
  let crc = 0;
  if (end > start) {
    const packed = counted(inPieces(source.read(start, end), PACKED_PIECE_BYTES), onPacked);
    for await (const chunk of entry.method === STORED ? packed : inflate(packed, 'deflate-raw')) {
      size += chunk.length;
      if (size > entry.size) break;
      crc = crc32(chunk, crc);
      yield chunk;
    }
  }
  if (size !== entry.size || crc !== entry.crc) {
    throw corrupt(`The archive is damaged: ${entry.name} does not match its checksum`);
  }
}
