import { unsupported } from '@tallyline/csv';
import type { DecodedArray, Encoding, ParquetType, SchemaElement } from 'hyparquet';
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { Region, Workspace } from './workspace.ts';

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Whether the runs begin with `count` or more of this value, as the levels of a page with no nulls do. */
export function isOneRun(bytes: Uint8Array, count: number, value: number): boolean {
  const reader = { view: viewOf(bytes), offset: 0 };
  const header = readVarInt(reader);
  return (header & 1) === 0 && header >>> 1 >= count && bytes[reader.offset] === value;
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
      // Only booleans are stored so. The runs follow their length.
      const workspace = new Workspace();
      const runs = new Uint8Array(reader.view.buffer, reader.view.byteOffset + 4, reader.view.byteLength - 4);
      const flags = new Region(workspace).holdRuns(runs, 1, count);
      return new Int32Array(workspace.bytes.buffer, flags, count);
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
