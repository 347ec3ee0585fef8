// The container of old Office documents, [MS-CFB]: a small file system whose streams are chains of sectors.
import { damagedWorkbook } from '../sheets/rows.ts';

const HEADER_FAT_SECTORS = 109;
const ENTRY_BYTES = 128;
const STREAM = 2;
/** Streams shorter than this lie in the mini stream, in sectors of their own size. */
const MINI_STREAM_CUTOFF = 4096;
const MINI_SECTOR_BYTES = 64;
/** Greater numbers mark a sector as free or a chain as ended. */
const LAST_SECTOR = 0xfffffffa;

const damaged = (): Error => damagedWorkbook('it is cut short, or its sectors do not join');

/** The streams at the top of the file, by their names in lower case. Each is read when its function is called. */
export function readCompoundFile(file: Buffer): Map<string, () => Buffer> {
  const sectorBytes = 2 ** file.readUInt16LE(30);
  if (sectorBytes !== 512 && sectorBytes !== 4096) throw damaged();
  const sectors = file.subarray(sectorBytes);
  const fat = readFat(file, sectors, sectorBytes);
  const follow = (first: number, size?: number): Buffer => readChain(sectors, sectorBytes, fat, first, size);
  const directory = follow(file.readUInt32LE(48));
  const placeOf = (entry: number): [first: number, size: number] => [
    directory.readUInt32LE(entry + 116),
    directory.readUInt32LE(entry + 120),
  ];

  function read(entry: number): Buffer {
    const [first, size] = placeOf(entry);
    if (size >= MINI_STREAM_CUTOFF) return follow(first, size);
    return readChain(follow(placeOf(0)[0]), MINI_SECTOR_BYTES, follow(file.readUInt32LE(60)), first, size);
  }

  // The root's children are a tree of siblings. An embedded workbook lies a level further down, and is passed over.
  const streams = new Map<string, () => Buffer>();
  const siblings = new Set([directory.readUInt32LE(76)]);
  for (const sibling of siblings) {
    const entry = sibling * ENTRY_BYTES;
    if (entry >= directory.length) continue;
    siblings.add(directory.readUInt32LE(entry + 68)).add(directory.readUInt32LE(entry + 72));
    const [name = ''] = directory.toString('utf16le', entry, entry + 64).split('\0');
    if (directory[entry + 66] === STREAM) streams.set(name.toLowerCase(), () => read(entry));
  }
  return streams;
}

/** The table that gives each sector's successor. The list of its own sectors begins in the header. */
function readFat(file: Buffer, sectors: Buffer, sectorBytes: number): Buffer {
  const count = file.readUInt32LE(44);
  if (count * sectorBytes > file.length) throw damaged();
  const sector = (index: number): Buffer => sectors.subarray(index * sectorBytes, (index + 1) * sectorBytes);
  const parts: Buffer[] = [];
  let list = file.subarray(76, 76 + 4 * HEADER_FAT_SECTORS);
  for (let next = file.readUInt32LE(68); ; next = sector(next).readUInt32LE(sectorBytes - 4)) {
    for (let at = 0; at < list.length && parts.length < count; at += 4) parts.push(sector(list.readUInt32LE(at)));
    if (parts.some((part) => part.length === 0)) throw damaged();
    if (parts.length === count) return Buffer.concat(parts);
    list = sector(next).subarray(0, -4);
  }
}

function readChain(sectors: Buffer, sectorBytes: number, table: Buffer, first: number, size?: number): Buffer {
  const parts: Buffer[] = [];
  const seen = new Set<number>();
  let length = 0;
  for (let at = first; at <= LAST_SECTOR && length < (size ?? sectors.length); at = table.readUInt32LE(4 * at)) {
    const part = sectors.subarray(at * sectorBytes, (at + 1) * sectorBytes);
    if (seen.has(at) || part.length === 0 || length % sectorBytes !== 0) throw damaged();
    seen.add(at);
    parts.push(part);
    length += part.length;
  }
  if (length < (size ?? 0)) throw damaged();
  return Buffer.concat(parts, size);
}
