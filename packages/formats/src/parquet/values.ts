// What each type's values are to wasm/words.ts, which writes them as text.
import type { DecodedArray, SchemaElement } from 'hyparquet';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import {
  BARE_TEXT,
  DATE,
  DAY,
  DAY_AND_TIME,
  DOUBLE,
  INT32,
  INT64,
  NUMBER,
  TEXT,
  TIME,
  UINT32,
  UINT64,
} from './wasm/layout.ts';

interface Stored {
  storage: number;
  bytes: Uint8Array;
}

export interface ValueType {
  isNumber: boolean;
  /** These two, and a storage, are as in wasm/layout.ts. */
  meaning: number;
  places: number;
  /** Set if the bytes of a plain page can be worded as they are. */
  plainStorage?: number | undefined;
  /** For any other page, the values that hyparquet decoded. */
  store(values: DecodedArray): Stored;
}

const DAY_SECONDS = 86_400n;
/** INT96, an old type for timestamps, counts Julian days. */
const JULIAN_1970 = 2_440_588n;
const PLACES = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const MAX_SCALE = 100;

/** Without `showsTime`, a timestamp is written as its day alone. */
export function valueTypeOf(element: SchemaElement, showsTime = true): ValueType {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const kind = logical?.type ?? converted.replace(/_(MILLIS|MICROS)$/, '');
  const scale = kind !== 'DECIMAL' ? 0 : logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
  if (!(scale >= 0 && scale <= MAX_SCALE)) throw new RangeError(`a decimal has the scale ${scale}`);
  const number = { isNumber: true, meaning: NUMBER, places: scale };
  const other = { isNumber: false, meaning: NUMBER, places: 0 };
  const timestamp = showsTime ? DAY_AND_TIME : DAY;

  if (type === 'BOOLEAN') return { ...other, store: asTexts((value) => (value ? 'true' : 'false')) };
  if (type === 'DOUBLE') return { ...number, ...asStored(DOUBLE) };
  if (type === 'FLOAT') return { ...number, store: asDoubles(shortestFloat) };
  if (type === 'INT96') return { ...other, meaning: timestamp, store: storeInt96 };
  if (type === 'INT32' || type === 'INT64') {
    const [signed, unsigned] = type === 'INT32' ? [INT32, UINT32] : [INT64, UINT64];
    if (kind === 'DATE') return { ...other, meaning: DATE, ...asStored(signed) };
    if (kind === 'TIMESTAMP' || kind === 'TIME') {
      const unit = logical && 'unit' in logical ? logical.unit : converted.endsWith('MICROS') ? 'MICROS' : 'MILLIS';
      return { ...other, meaning: kind === 'TIME' ? TIME : timestamp, places: PLACES[unit], ...asStored(signed) };
    }
    const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : converted.startsWith('UINT');
    return { ...number, ...asStored(isUnsigned ? unsigned : signed) };
  }
  if (kind === 'DECIMAL') return { ...number, store: (values) => storeDecimals(values as Uint8Array[], scale) };
  if (kind === 'FLOAT16') return { ...number, store: asDoubles((bytes: Uint8Array) => Number(parseFloat16(bytes))) };
  if (kind === 'UUID') return { ...other, store: asTexts(uuidOf) };
  const store: ValueType['store'] = (values) => storeTexts(TEXT, values as Uint8Array[]);
  return { ...other, plainStorage: type === 'BYTE_ARRAY' ? TEXT : undefined, store };
}

/** An empty list may be a plain array. */
function storeNumbers(storage: number, values: DecodedArray): Stored {
  const isTyped = ArrayBuffer.isView(values);
  return {
    storage,
    bytes: isTyped ? new Uint8Array(values.buffer, values.byteOffset, values.byteLength) : new Uint8Array(),
  };
}

function storeTexts(storage: number, texts: readonly Uint8Array[]): Stored {
  const bytes = Buffer.allocUnsafe(texts.reduce((length, text) => length + 4 + text.length, 0));
  let at = 0;
  for (const text of texts) {
    bytes.set(text, bytes.writeUInt32LE(text.length, at));
    at += 4 + text.length;
  }
  return { storage, bytes };
}

const asStored = (storage: number): Pick<ValueType, 'plainStorage' | 'store'> => ({
  plainStorage: storage,
  store: (values) => storeNumbers(storage, values),
});

const asDoubles =
  <Value>(convert: (value: Value) => number): ValueType['store'] =>
  (values) =>
    storeNumbers(DOUBLE, Float64Array.from(values as Value[], convert));

const asTexts =
  <Value>(convert: (value: Value) => string): ValueType['store'] =>
  (values) =>
    storeTexts(
      TEXT,
      Array.from(values as Value[], (value) => Buffer.from(convert(value))),
    );

/** As seconds since 1970. */
function storeInt96(values: DecodedArray): Stored {
  const secondsOf = (value: bigint): bigint =>
    ((value >> 64n) - JULIAN_1970) * DAY_SECONDS + BigInt.asUintN(64, value) / 1_000_000_000n;
  return storeNumbers(INT64, BigInt64Array.from(values as bigint[], secondsOf));
}

/** As 64-bit integers if all are small, which they nearly always are. */
function storeDecimals(values: readonly Uint8Array[], scale: number): Stored {
  const halves = new Int32Array(2 * values.length);
  for (const [index, bytes] of values.entries()) {
    let units = ((bytes[0] ?? 0) << 24) >> 24;
    for (let at = 1; at < bytes.length; at++) units = 256 * units + (bytes[at] as number);
    if (!(Math.abs(units) < 2 ** 52)) {
      return storeTexts(
        BARE_TEXT,
        values.map((each) => Buffer.from(longDecimal(each, scale))),
      );
    }
    halves[2 * index] = units;
    halves[2 * index + 1] = Math.floor(units / 2 ** 32);
  }
  return storeNumbers(INT64, halves);
}

/** A signed integer of any length, over ten to the power of `scale`, with that many places. */
function longDecimal(bytes: Uint8Array, scale: number): string {
  if (bytes.length > 64) throw new RangeError('a decimal is too long');
  const units = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${Buffer.from(bytes).toString('hex')}`));
  const digits = String(units < 0 ? -units : units).padStart(scale + 1, '0');
  return (units < 0 ? '-' : '') + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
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
