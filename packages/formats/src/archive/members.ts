import { sortOutFiles } from '@tallyline/contracts/data-files';
import { JobError } from '@tallyline/contracts/errors';
import { type Chunks, type Source, sourceOf, unpacksTooFar, unsupported } from '@tallyline/csv';
import { readZipDirectory, type ZipEntry } from './zip-directory.ts';
import { readZipEntry } from './zip-entry.ts';

/** A file in a zip archive, as plain JSON. */
export type Member = ZipEntry;

/** A member this small is unpacked once, into memory. */
const SMALL_BYTES = 1 << 20;
/** So is one up to this size once it is read out of order, as a workbook is: each seek would unpack all before it. */
const MAX_HELD_BYTES = 256 << 20;

/** A larger member is unpacked from its start for each read, up to this many times its size in all. */
const MAX_PASSES = 16;

/** An archive's data files in the order of their names, and the names of its other files. */
export async function listMembers(
  archive: Source,
  maxUnpackedBytes: number,
): Promise<{ data: Member[]; others: string[] }> {
  const { data, others } = sortOutFiles(await readZipDirectory(archive));
  if (data.length === 0) throw unsupported('The zip archive holds no data file', 'Pack CSV files or workbooks.');
  if (data.reduce((bytes, { size }) => bytes + size, 0) > maxUnpackedBytes) throw unpacksTooFar(maxUnpackedBytes);
  return { data, others: others.map(({ name }) => name) };
}

/** A member's unpacked bytes. Whoever gets the last of them may trust that they matched their checksum. */
export function memberSource(archive: Source, member: Member): Source {
  const { size } = member;
  let passedOver = 0;
  let held: Promise<Source> | undefined;

  async function* unpacked(start: number, end: number): Chunks {
    let at = 0;
    let last: Uint8Array | undefined;
    for await (const chunk of readZipEntry(archive, member)) {
      const wanted = chunk.subarray(Math.max(0, start - at), end - at);
      at += chunk.length;
      // The checksum is tested only when the entry's reader is asked for more after its last chunk.
      if (at === size) last = wanted.length > 0 ? new Uint8Array(wanted) : last;
      else if (wanted.length > 0) yield wanted;
      if (at >= end && at < size) return;
    }
    if (last) yield last;
  }

  async function hold(): Promise<Source> {
    const bytes = new Uint8Array(size);
    let at = 0;
    for await (const chunk of unpacked(0, size)) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return sourceOf(bytes);
  }

  return {
    size,
    async *read(start, end) {
      if (size <= SMALL_BYTES || (start > SMALL_BYTES && size <= MAX_HELD_BYTES)) held ??= hold();
      if (!held) passedOver += start;
      if (passedOver > MAX_PASSES * size) {
        const limit = `${MAX_HELD_BYTES >> 20} MiB`;
        throw new JobError(
          'LIMIT_EXCEEDED',
          `A workbook or Parquet file in a zip may have ${limit}. Send it on its own.`,
        );
      }
      yield* held ? (await held).read(start, end) : unpacked(start, end);
    },
  };
}
