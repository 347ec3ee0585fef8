// The last pass: adds the rows up. A shape's shuffles line a cell's digits up in four groups of eight, each with a
// 64-bit sum of its own: the whole's last eight and the fraction's first, then the whole's first and the fraction's
// last. The host moves the sums to BigInt long before they could overflow.
import {
  EXCLUDED,
  HAND_OVER,
  HITS,
  ROW_DATES,
  ROW_NAMES,
  ROW_SHAPES,
  ROW_VERDICTS,
  SHUFFLES,
  SIGNS,
  SUMS,
  VALUE,
  WIDE,
} from './layout';
import { startOf } from './rows';
import { sumColumn } from './settings';
import { HUNDREDS, LOW_NIBBLES, MYRIADS, TENS } from './vectors';

/** A shape's verdict once a counted row has had it, which tells the host that its currency was added up. */
export const COUNTED: i32 = 1;

export let rowsFiltered: u32 = 0;

export function resetFiltered(): void {
  rowsFiltered = 0;
}

function hit(entry: usize): void {
  store<u32>(entry, load<u32>(entry, HITS) + 1, HITS);
}

/** Adds two numbers of eight digits each to two sums. */
function addDigits(sums: usize, digits: v128, shape: usize): void {
  const values = v128.and(digits, v128.load(LOW_NIBBLES));
  const pairs = i16x8.shr_u(i16x8.mul(values, v128.load(TENS)), 8);
  const quads = i32x4.dot_i16x8_s(pairs, v128.load(HUNDREDS));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(quads, quads), v128.load(MYRIADS));
  v128.store(sums, i64x2.add(v128.load(sums), i64x2.extmul_low_i32x4_s(eights, v128.load(shape, SIGNS))));
}

function shuffled(cell: usize, shuffle: usize): v128 {
  return i8x16.swizzle(v128.load(cell), v128.load(shuffle));
}

/** Returns the offset of the first row that is not plainly counted or filtered, or `rows`. */
export function addRows(rows: usize): usize {
  const column = sumColumn;
  for (let row: usize = 0; row < rows; row += 4) {
    const date = load<usize>(row, ROW_DATES);
    const shape = load<usize>(row, ROW_SHAPES);
    const name = load<usize>(row, ROW_NAMES);
    const day = load<i32>(date, VALUE);
    const latest = load<i32>(name, VALUE);
    const filtered = load<i32>(row, ROW_VERDICTS) | load<i32>(date, EXCLUDED);
    if ((day | latest | filtered | load<i32>(shape, VALUE)) === HAND_OVER) return row;

    hit(date);
    hit(shape);
    if (filtered !== 0) {
      rowsFiltered++;
      continue;
    }
    hit(name);
    store<i32>(name, max(latest, day), VALUE);
    store<i32>(shape, COUNTED, VALUE);

    const cell = startOf(row, column);
    const shuffles = shape + SHUFFLES;
    let near = shuffled(cell, shuffles);
    if (load<u32>(shape, WIDE) !== 0) {
      near = v128.or(near, shuffled(cell + 16, shuffles + 32));
      inline.always(
        addDigits(name + SUMS + 16, v128.or(shuffled(cell, shuffles + 16), shuffled(cell + 16, shuffles + 48)), shape),
      );
    }
    inline.always(addDigits(name + SUMS, near, shape));
  }
  return rows;
}
