// How each type's values are written as text.
import type { DecodedArray, SchemaElement } from 'hyparquet';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import type { TextBuffer } from './text-buffer.ts';

/** Writes the value at an index of the list that it was made for. */
export type Writer = (index: number, out: TextBuffer) => void;

export interface ValueType {
  isNumber: boolean;
  writerOf(values: DecodedArray): Writer;
}

const DAY_SECONDS = 86_400;
/** INT96, an old type for timestamps, counts Julian days. */
const JULIAN_1970 = 2_440_588;
const PLACES = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const MAX_SCALE = 100;

/** Without `showsTime`, a timestamp is written as its day alone. */
export function valueTypeOf(element: SchemaElement, showsTime = true): ValueType {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const kind = logical?.type ?? converted.replace(/_(MILLIS|MICROS)$/, '');
  const number = (writerOf: ValueType['writerOf']): ValueType => ({ isNumber: true, writerOf });
  const other = (writerOf: ValueType['writerOf']): ValueType => ({ isNumber: false, writerOf });
  const scale = kind !== 'DECIMAL' ? 0 : logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
  if (!(scale >= 0 && scale <= MAX_SCALE)) throw new RangeError(`a decimal has the scale ${scale}`);

  const writeTimestamp = showsTime ? writeDayAndTime : writeDayOf;
  if (type === 'BOOLEAN') return other((values) => (index, out) => out.ascii(values[index] ? 'true' : 'false'));
  if (type === 'DOUBLE') return number((values) => (index, out) => writeDouble(values[index], out));
  if (type === 'FLOAT') return number((values) => (index, out) => writeDouble(shortestFloat(values[index]), out));
  if (type === 'INT96') return other((values) => int96Writer(values, writeTimestamp));
  if (type === 'INT32' || type === 'INT64') {
    if (kind === 'DATE') return other((values) => (index, out) => writeDay(Number(values[index]), out));
    if (kind === 'TIMESTAMP' || kind === 'TIME') {
      const unit = logical && 'unit' in logical ? logical.unit : converted.endsWith('MICROS') ? 'MICROS' : 'MILLIS';
      return other((values) => momentWriter(values, PLACES[unit], kind === 'TIME' ? writeTime : writeTimestamp));
    }
    const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : converted.startsWith('UINT');
    return number((values) => integerWriter(values, scale, isUnsigned));
  }
  if (kind === 'DECIMAL') return number((values) => (index, out) => out.decimal(bigEndian(values[index]), scale));
  if (kind === 'FLOAT16')
    return number((values) => (index, out) => writeDouble(Number(parseFloat16(values[index])), out));
  if (kind === 'UUID') return other((values) => (index, out) => out.ascii(uuidOf(values[index])));
  return other((values) => (index, out) => out.text(values[index]));
}

/** The halves of 64-bit integers, low one first. Reading them spares a BigInt for each value. */
const halvesOf = (values: BigInt64Array): Int32Array =>
  new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
const joined = (halves: Int32Array, index: number): number =>
  (halves[2 * index + 1] as number) * 2 ** 32 + ((halves[2 * index] as number) >>> 0);

function integerWriter(values: DecodedArray, scale: number, isUnsigned: boolean): Writer {
  if (!(values instanceof BigInt64Array)) {
    return (index, out) => out.decimal(isUnsigned ? values[index] >>> 0 : values[index], scale);
  }
  const halves = halvesOf(values);
  return (index, out) => {
    const value = joined(halves, index);
    if (Number.isSafeInteger(value) && !(isUnsigned && value < 0)) out.decimal(value, scale);
    else out.decimal(isUnsigned ? BigInt.asUintN(64, values[index] as bigint) : (values[index] as bigint), scale);
  };
}

/** A signed integer of any length. */
function bigEndian(bytes: Uint8Array): number | bigint {
  if (bytes.length > 64) throw new RangeError('a decimal is too long');
  let value = ((bytes[0] ?? 0) << 24) >> 24;
  for (let at = 1; at < bytes.length; at++) value = 256 * value + (bytes[at] as number);
  if (Math.abs(value) < 2 ** 52) return value;
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${Buffer.from(bytes).toString('hex')}`));
}

/** The shortest decimal that gives the same double back. Most amounts have two places, and need no search for it. */
function writeDouble(value: number, out: TextBuffer): void {
  const cents = Math.round(value * 100);
  if (cents / 100 !== value || Math.abs(cents) > 0x7fffffff) out.ascii(String(value));
  else if (cents % 10 !== 0) out.decimal(cents, 2);
  else if (cents % 100 !== 0) out.decimal(cents / 10, 1);
  else out.decimal(cents / 100, 0);
}

/** The shortest decimal that gives the same 32-bit float back, so that 0.1 is not 0.10000000149. */
function shortestFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return Number(value.toPrecision(9));
}

const uuidOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString('hex')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

/** The text of the days last written, each in the slot of its lowest bits. */
const DAY_SLOTS = 4096;
const DAY_BYTES = 10;
const days = new Float64Array(DAY_SLOTS).fill(Number.NaN);
const dayWords = new Int32Array(3 * DAY_SLOTS);

function writeDay(day: number, out: TextBuffer): void {
  const slot = day & (DAY_SLOTS - 1);
  if (days[slot] !== day) {
    const date = new Date(day * DAY_SECONDS * 1000);
    const isInRange = date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999;
    Buffer.from(dayWords.buffer).write(isInRange ? date.toISOString() : '????-??-??', 12 * slot, DAY_BYTES);
    days[slot] = day;
  }
  out.words(dayWords, 3 * slot, DAY_BYTES);
}

/** Writes a count of seconds since 1970, in UTC. */
type MomentWriter = (seconds: number, out: TextBuffer) => void;

const writeDayOf: MomentWriter = (seconds, out) => writeDay(Math.floor(seconds / DAY_SECONDS), out);

const writeTime: MomentWriter = (seconds, out) => {
  const time = (seconds - Math.floor(seconds / DAY_SECONDS) * DAY_SECONDS) | 0;
  out.twoDigits((time / 3600) | 0);
  out.ascii(':');
  out.twoDigits(((time / 60) | 0) % 60);
  out.ascii(':');
  out.twoDigits(time % 60);
};

const writeDayAndTime: MomentWriter = (seconds, out) => {
  writeDayOf(seconds, out);
  out.ascii(' ');
  writeTime(seconds, out);
};

function momentWriter(values: DecodedArray, places: number, write: MomentWriter): Writer {
  const unit = 10 ** places;
  if (!(values instanceof BigInt64Array)) return (index, out) => write(Math.floor(values[index] / unit), out);
  const halves = halvesOf(values);
  return (index, out) => {
    // A count of nanoseconds has more digits than a double. Its low half tells which side of the second it is on.
    const nearest = Math.round(joined(halves, index) / unit);
    const isBefore = (((halves[2 * index] as number) - Math.imul(nearest, unit)) | 0) < 0;
    write(isBefore ? nearest - 1 : nearest, out);
  };
}

function int96Writer(values: DecodedArray, write: MomentWriter): Writer {
  return (index, out) => {
    const value: bigint = values[index];
    const seconds = Number(BigInt.asUintN(64, value) / 1_000_000_000n);
    write((Number(value >> 64n) - JULIAN_1970) * DAY_SECONDS + seconds, out);
  };
}
