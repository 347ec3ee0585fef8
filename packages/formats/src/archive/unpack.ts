import type { Source } from '@tallyline/csv';
import {
  type Chunks,
  classify,
  counted,
  HEAD_BYTES,
  inflate,
  inPieces,
  unpacksTooFar,
  unsupported,
  withHead,
} from '@tallyline/csv';
import { listMembers, type Member } from './members.ts';
import { PACKED_PIECE_BYTES, readZipEntry } from './zip-entry.ts';

export interface UnpackOptions {
  /** Applies to archives and workbooks. Plain text is bounded by the size of the upload. */
  maxUnpackedBytes: number;
  /** May throw to stop the reading. */
  onProgress?: ((sourceBytesRead: number) => void) | undefined;
}

/** The text that a file holds, in borrowed chunks. Damage may come to light only after the last of them. */
export function unpack(source: Source, container: 'text' | 'gzip' | 'zip', options: UnpackOptions): Chunks {
  if (container === 'text') return counted(source.read(0, source.size), options.onProgress);
  return onlyText(container === 'gzip' ? gunzip(source, options) : unzip(source, options), container);
}

export function gunzip(source: Source, { maxUnpackedBytes, onProgress }: UnpackOptions): Chunks {
  const packed = counted(inPieces(source.read(0, source.size), PACKED_PIECE_BYTES), onProgress);
  return counted(inflate(packed, 'gzip'), (bytes) => {
    if (bytes > maxUnpackedBytes) throw unpacksTooFar(maxUnpackedBytes);
  });
}

async function* unzip(source: Source, { maxUnpackedBytes, onProgress }: UnpackOptions): Chunks {
  const { data, others } = await listMembers(source, maxUnpackedBytes);
  // The members of an uploaded archive are read one by one, so this is an archive inside another.
  const count = data.length + others.length;
  if (count > 1) throw unsupported(`The inner zip archive holds ${count} files`, 'Pack all files in one archive.');
  yield* readZipEntry(source, data[0] as Member, onProgress);
}

async function* onlyText(chunks: Chunks, container: string): Chunks {
  const subject = `The file inside the ${container} archive`;
  let checked = false;
  for await (const chunk of withHead(chunks, HEAD_BYTES)) {
    if (!checked && classify(chunk, subject) !== 'text') {
      throw unsupported(`${subject} is a workbook or another archive`, 'Unpack it and send the file inside.');
    }
    checked = true;
    yield chunk;
  }
}
