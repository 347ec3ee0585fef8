import { unsupported } from '@tallyline/csv';
import type { DecodedArray, Encoding, ParquetType, SchemaElement } from 'hyparquet';
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { readVarInt } from 'hyparquet/src/thrift.js';

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * Fills `output` from runs that either repeat one integer or pack several in `width` bits each, as levels and
 * dictionary indexes are stored. hyparquet's own is slower, and follows a damaged count as far as it says.
 */
export function readRuns(bytes: Uint8Array, width: number, output: Int32Array): void {
  if (width > 25) throw new RangeError('an index is too wide');
  // With room for the last value to be read as part of four bytes.
  const padded = new Uint8Array(bytes.length + 4);
  padded.set(bytes);
  const reader = { view: viewOf(padded), offset: 0 };
  const mask = 2 ** width - 1;
  for (let filled = 0; filled < output.length; ) {
    const header = readVarInt(reader) >>> 0;
    const isPacked = (header & 1) === 1;
    const count = Math.min((header >>> 1) * (isPacked ? 8 : 1), output.length - filled);
    const start = reader.offset;
    reader.offset += Math.ceil(((isPacked ? count : 1) * width) / 8);
    if (reader.offset > bytes.length) throw new RangeError('a page ends too soon');
    if (isPacked) unpack(reader.view, start, width, output, filled, filled + count);
    else output.fill(reader.view.getInt32(start, true) & mask, filled, filled + count);
    filled += count;
  }
}

/** Whether the runs begin with `count` or more of this value, as the levels of a page with no nulls do. */
export function isOneRun(bytes: Uint8Array, count: number, value: number): boolean {
  const reader = { view: viewOf(bytes), offset: 0 };
  const header = readVarInt(reader);
  return (header & 1) === 0 && header >>> 1 >= count && bytes[reader.offset] === value;
}

function unpack(view: DataView, start: number, width: number, output: Int32Array, from: number, to: number): void {
  const mask = (1 << width) - 1;
  for (let at = from, bit = 0; at < to; at++, bit += width) {
    output[at] = (view.getInt32(start + (bit >>> 3), true) >>> (bit & 7)) & mask;
  }
}

/** The values of a page that has no dictionary, or of a dictionary. */
export function readValues(bytes: Uint8Array, encoding: Encoding, count: number, element: SchemaElement): DecodedArray {
  const reader = { view: viewOf(bytes), offset: 0 };
  const values = count === 0 ? [] : decode(reader, encoding, count, element);
  if (reader.offset > bytes.length && !encoding.startsWith('DELTA_BINARY'))
    throw new RangeError('a page ends too soon');
  return values;
}

function decode(
  reader: { view: DataView; offset: number },
  encoding: Encoding,
  count: number,
  { type, type_length: length }: SchemaElement,
): DecodedArray {
  switch (encoding) {
    case 'PLAIN':
      return readPlain(reader, type as ParquetType, count, length);
    case 'BYTE_STREAM_SPLIT':
      if (count * (length ?? 1) > reader.view.byteLength) throw new RangeError('a page ends too soon');
      return byteStreamSplit(reader, count, type as ParquetType, length);
    case 'RLE': {
      const flags = new Int32Array(count);
      readRuns(new Uint8Array(reader.view.buffer, reader.view.byteOffset + 4, reader.view.byteLength - 4), 1, flags);
      return flags;
    }
    case 'DELTA_BINARY_PACKED': {
      const integers = type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count);
      deltaBinaryUnpack(reader, count, integers);
      return integers;
    }
    case 'DELTA_LENGTH_BYTE_ARRAY':
    case 'DELTA_BYTE_ARRAY': {
      const texts = new Array<Uint8Array>(count);
      (encoding === 'DELTA_BYTE_ARRAY' ? deltaByteArray : deltaLengthByteArray)(reader, count, texts);
      return texts;
    }
    default:
      throw unsupported(`The Parquet file has the encoding ${encoding}`, 'Write it with the default settings.');
  }
}
