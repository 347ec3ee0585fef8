import { JobError } from '@tallyline/contracts/errors';
import type { Source } from '@tallyline/csv';
import { collect, corrupt, unsupported } from '@tallyline/csv';

export interface ZipEntry {
  name: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  /** Where its local header begins. */
  offset: number;
}

const END = 0x06054b50;
const END_BYTES = 22;
const LOCATOR_64 = 0x07064b50;
const LOCATOR_64_BYTES = 20;
const END_64 = 0x06064b50;
const ENTRY = 0x02014b50;
const ENTRY_BYTES = 46;
const MAX_COMMENT_BYTES = 0xffff;
const MAX_DIRECTORY_BYTES = 8 << 20;
/** Stands in a 32-bit field whose value is in the Zip64 extension. */
const SEE_64 = 0xffffffff;

export const damagedZip = (): JobError => corrupt('The zip archive or workbook is cut short or damaged');

/** Exactly the bytes asked for. */
export async function readPart(source: Source, start: number, length: number): Promise<DataView> {
  if (start + length > source.size) throw damagedZip();
  return new DataView((await collect(source.read(start, start + length))).buffer);
}

/** Lists an archive in two or three reads, where zip libraries make two for each entry: each is a request to S3. */
export async function readZipDirectory(source: Source): Promise<ZipEntry[]> {
  const { start, length } = await findDirectory(source);
  if (length === 0) return [];
  if (start + length > source.size) throw damagedZip();
  if (length > MAX_DIRECTORY_BYTES) {
    throw new JobError('LIMIT_EXCEEDED', 'The zip archive holds too many files. Pack only the one to be read.');
  }
  const directory = await readPart(source, start, length);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < length; ) {
    if (at + ENTRY_BYTES > length || directory.getUint32(at, true) !== ENTRY) throw damagedZip();
    const nameEnd = at + ENTRY_BYTES + directory.getUint16(at + 28, true);
    const extraEnd = nameEnd + directory.getUint16(at + 30, true);
    if (extraEnd > length) throw damagedZip();
    const wide = readWideValues(directory, nameEnd, extraEnd);
    const field = (offset: number): number => {
      const value = directory.getUint32(at + offset, true);
      return value === SEE_64 ? (wide.shift() ?? value) : value;
    };
    entries.push({
      name: new TextDecoder().decode(directory.buffer.slice(at + ENTRY_BYTES, nameEnd)).replaceAll('\\', '/'),
      encrypted: (directory.getUint16(at + 8, true) & 1) === 1,
      method: directory.getUint16(at + 10, true),
      crc: directory.getUint32(at + 16, true),
      // In the order that the Zip64 extension holds them.
      size: field(24),
      packedSize: field(20),
      offset: field(42),
    });
    at = extraEnd + directory.getUint16(at + 32, true);
  }
  return entries;
}

const getUint64 = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

async function findDirectory(source: Source): Promise<{ start: number; length: number }> {
  const tailBytes = Math.min(source.size, LOCATOR_64_BYTES + END_BYTES + MAX_COMMENT_BYTES);
  const tail = await readPart(source, source.size - tailBytes, tailBytes);
  let at = tailBytes - END_BYTES;
  while (at >= 0 && tail.getUint32(at, true) !== END) at--;
  if (at < 0) throw damagedZip();

  const locator = at - LOCATOR_64_BYTES;
  if (locator >= 0 && tail.getUint32(locator, true) === LOCATOR_64) {
    const end = await readPart(source, getUint64(tail, locator + 8), 56);
    if (end.getUint32(0, true) !== END_64) throw damagedZip();
    return { start: getUint64(end, 48), length: getUint64(end, 40) };
  }
  if (tail.getUint16(at + 4, true) !== 0) {
    throw unsupported('The file is one part of a split zip archive', 'Pack it again as a single archive.');
  }
  return { start: tail.getUint32(at + 16, true), length: tail.getUint32(at + 12, true) };
}

function readWideValues(view: DataView, start: number, end: number): number[] {
  for (let at = start; at + 4 <= end; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) !== 1) continue;
    const length = Math.min(view.getUint16(at + 2, true), end - at - 4) >> 3;
    return Array.from({ length }, (_, index) => getUint64(view, at + 4 + index * 8));
  }
  return [];
}
