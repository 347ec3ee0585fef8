// Fills in a shape's entry: which cells fit it, which digits matter, and how those of a number become an integer.
import { MAX_DIGITS } from '@tallyline/contracts/decimal';
import { INPUT_SCALE } from '../../query/formulas.ts';
import type { Digits, NumberCell } from '../../values/numbers.ts';
import {
  ADDED_ZEROS,
  DIGIT_BITS,
  FOR_READER,
  KEPT_DIGITS,
  LOWEST,
  NEGATIVE,
  NO_VALUE,
  OTHER_SCALE,
  SHAPE_BYTES,
  SHAPE_TAG,
  SHORT_NUMBER,
  SHUFFLE,
  SPANS,
  WEIGHTS,
} from '../wasm/layout.ts';

const LANES = 16;
/** A lane of a shuffle with this index is read as zero. */
const NO_LANE = 0x80;
const ZERO = 0x30;

/** A shape's entry in the kernel's memory, and the first cell that had it. */
export class Shape {
  /** Where in the cell its digits are. */
  readonly digitPlaces: number[] = [];
  readonly #entry: Buffer;
  /** With its separator. */
  readonly #cell: Buffer;

  constructor(memory: Buffer, entry: number, start: number, end: number) {
    this.#entry = memory.subarray(entry, entry + SHAPE_BYTES);
    this.#cell = memory.subarray(start, end + 1);
    for (const [place, byte] of this.#cell.entries())
      if (byte >= ZERO && byte <= ZERO + 9) this.digitPlaces.push(place);
  }

  /** Has the kernel put back the digits, counted from 0, that `bears` picks. */
  keepDigits(bears: (digit: number) => boolean): void {
    for (const [digit, place] of this.digitPlaces.entries()) if (bears(digit)) this.#entry[KEPT_DIGITS + place] = 0x0f;
  }

  /** For a cell that gives no value. Returns the entry's flags. */
  setNoValue(exactFrom = Number.POSITIVE_INFINITY): number {
    this.#entry.writeUInt32LE(NO_VALUE, SHAPE_TAG);
    return this.#setShort([], 0, exactFrom);
  }

  /** Returns the entry's flags. The digits after the mantissa's are an exponent. */
  setNumber({ negative, exponent = 0 }: NumberCell, { whole, fraction }: Digits): number {
    const mantissa = this.digitPlaces.slice(0, whole.length + fraction.length);
    const scale = Math.max(fraction.length - exponent, INPUT_SCALE);
    const zeros = scale - (fraction.length - exponent);
    if (Math.max(mantissa.length + zeros, scale) > MAX_DIGITS) return FOR_READER | this.setNoValue(mantissa.length);

    const digitBits = mantissa.reduce((bits, place) => bits | (1n << BigInt(place)), 0n);
    this.#entry.writeBigUInt64LE(digitBits, DIGIT_BITS);
    this.#entry.writeUInt32LE(scale, SHAPE_TAG);
    this.#entry.writeUInt32LE(zeros, ADDED_ZEROS);
    this.#entry[NEGATIVE] = Number(negative);
    for (let lane = 0; lane < LANES / 2; lane++) {
      this.#entry.writeInt16LE((negative ? -1 : 1) * (lane % 2 === 0 ? 100 : 1), WEIGHTS + 2 * lane);
    }
    return this.#setShort(mantissa, zeros, mantissa.length) | (scale === INPUT_SCALE ? 0 : OTHER_SCALE);
  }

  /** Lets the fast loop read such cells, if they fit a vector. The digits from `exactFrom` on must be this cell's. */
  #setShort(mantissa: number[], zeros: number, exactFrom: number): number {
    const cell = this.#cell;
    if (cell.length > LANES || mantissa.length + zeros > LANES) return 0;
    this.#entry.set(cell, LOWEST);
    this.#entry.fill(0xff, SPANS + cell.length, SPANS + LANES);
    for (const [digit, place] of this.digitPlaces.slice(0, exactFrom).entries()) {
      const [least, most] = digit > 0 ? [0, 9] : cell[place] === ZERO ? [0, 0] : [1, 9];
      this.#entry[LOWEST + place] = ZERO + least;
      this.#entry[SPANS + place] = most - least;
    }
    this.#entry.fill(NO_LANE, SHUFFLE, SHUFFLE + LANES).set(mantissa, SHUFFLE + LANES - zeros - mantissa.length);
    return SHORT_NUMBER;
  }
}
