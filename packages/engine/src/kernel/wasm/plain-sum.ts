// The commonest query is one key and one sum, and most rows are plainly counted. For those, one loop does the work of
// all the passes after the names: it reads the number and adds it to the group, and writes no list on the way.
import { countRow } from './accumulate';
import {
  FLAGS,
  HITS,
  MISSES_EXCLUDE,
  MISSES_NEGATE,
  OTHER_SCALE,
  ROW_DATES,
  ROW_FLAGS,
  ROW_GROUPS,
  SLOTS,
  UNDATED,
} from './layout';
import { fitsShape, foursOf, likelySlot } from './numbers';
import { inputColumn, nameColumn } from './program';
import { slotBefore, stride } from './rows';
import { origin } from './separators';
import { FILLED_SLOT, LOW_NIBBLES, SLOT_MYRIADS, TENS } from './vectors';
import { DECIDING } from './verdicts';

const NOT_PLAIN: u32 = DECIDING | MISSES_NEGATE | OTHER_SCALE;

/** Returns the first row that needs the general passes. Nothing of that row has been counted. */
export function addPlainRows(first: usize, rows: usize): usize {
  // A row with no date may be a row of totals. Where the key is the first cell, its own flags would say so.
  if (nameColumn(0).offset > 0) return inline.always(addRowsWithout(NOT_PLAIN | UNDATED, first, rows));
  return inline.always(addRowsWithout(NOT_PLAIN, first, rows));
}

/** Inlined, its `mask` is a constant, and the loop has no register to spare for a variable. */
function addRowsWithout(mask: u32, first: usize, rows: usize): usize {
  const column = inputColumn(0);
  const likelyShapes = column.likelyShapes;
  const lowNibbles = v128.load(LOW_NIBBLES);
  const tens = v128.load(TENS);
  const myriads = v128.load(SLOT_MYRIADS);
  const filled = v128.load(FILLED_SLOT);
  const step = stride;
  const base = origin;
  let slot = slotBefore(first, column.offset);
  let row = first;
  do {
    const place = <usize>load<u16>(slot);
    const before = base + place;
    const cell = v128.load(before, 1);
    const shape = load<usize>(likelyShapes + inline.always(likelySlot(before, <usize>load<u16>(slot, 2) - place)));
    if (!inline.always(fitsShape(cell, shape))) break;
    const date = load<usize>(row, ROW_DATES);
    const group = load<usize>(row, ROW_GROUPS);
    const flags =
      load<u32>(row, ROW_FLAGS) | load<u32>(date, FLAGS) | load<u32>(group, FLAGS) | load<u32>(shape, FLAGS);
    if ((flags & mask) !== (MISSES_EXCLUDE | MISSES_NEGATE)) break;
    // The two halves are summed apart, so the value never leaves the vector unit, and neither sum can overflow.
    const eights = i32x4.dot_i16x8_s(inline.always(foursOf(cell, shape, lowNibbles, tens)), myriads);
    v128.store(group, v128.or(i64x2.add(v128.load(group, SLOTS), i64x2.extend_low_i32x4_s(eights)), filled), SLOTS);
    inline.always(countRow(group, date));
    store<u32>(date, load<u32>(date, HITS) + 1, HITS);
    store<u32>(shape, load<u32>(shape, HITS) + 1, HITS);
    slot += step;
    row += 4;
  } while (row < rows);
  return row;
}
