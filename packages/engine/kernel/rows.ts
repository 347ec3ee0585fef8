// The second pass over a stretch: adds up its rows, and stops at the first that is not plainly counted or filtered.
import { addAmount, findShape } from './amounts';
import { endOf, failsFilters, findDate, mayBeSummary, startOf } from './cells';
import { HAND_OVER, HITS, LINE_ENDS, NAMES, PAYLOAD, SEPARATORS, VALUE } from './layout';
import { lineEndsEnd, nextLine, separatorsEnd } from './separators';
import { filterCount, hasDates, nameColumn, sumColumn, usedWidth, width } from './settings';
import { findCell } from './table';

const MAX_COLUMNS: usize = 16_384;
/** A shape's verdict once a counted row has had it, which tells the host that its currency was added up. */
export const COUNTED: i32 = 1;

export let rowsTaken: u32 = 0;
export let rowsFiltered: u32 = 0;
export let handedOver = false;

export function resetCounts(): void {
  rowsTaken = 0;
  rowsFiltered = 0;
}

/** The slot of a row's line end if it is not as wide as the header; 0 if it is short or has more than empty cells. */
function lastSlotOfRagged(row: usize, lineEnd: usize): usize {
  let last = row + 4;
  while (load<usize>(last) !== lineEnd) last += 4;
  const used = row + usedWidth;
  if (last < used || last - row > 4 * MAX_COLUMNS) return 0;
  return last < row + width || 4 * (lineEnd - load<usize>(used)) === last - used ? last : 0;
}

function hit(entry: usize): void {
  store<u32>(entry, load<u32>(entry, HITS) + 1, HITS);
}

/** Changes no count or sum unless it returns true. */
function takeRow(row: usize): bool {
  let date: usize = 0;
  let day = 0;
  let period: u32 = 0;
  let filtered = 0;
  if (hasDates) {
    date = inline.always(findDate(row));
    day = load<i32>(date, VALUE);
    period = load<u32>(date, PAYLOAD);
    filtered = load<i32>(date, PAYLOAD + 4);
  } else if (mayBeSummary(row)) return false;
  if (filterCount !== 0) filtered |= failsFilters(row);

  const sumStart = startOf(row, sumColumn);
  const sumEnd = endOf(row, sumColumn);
  const shape = inline.always(findShape(sumStart, sumEnd));
  if (shape === 0) return false;
  const nameStart = startOf(row, nameColumn);
  const nameEnd = endOf(row, nameColumn);
  const name = inline.always(findCell(NAMES, nameStart, nameEnd - nameStart, nameEnd, period));
  const latest = load<i32>(name, VALUE);
  if ((day | filtered | latest | load<i32>(shape, VALUE)) === HAND_OVER) return false;

  hit(shape);
  if (hasDates) hit(date);
  if (filtered !== 0) {
    rowsFiltered++;
    return true;
  }
  hit(name);
  store<i32>(name, max(latest, day), VALUE);
  store<i32>(shape, COUNTED, VALUE);
  inline.always(addAmount(name, shape, sumStart, sumEnd));
  return true;
}

/** Takes rows that begin before `stop` and end before `trusted`. Returns where the next begins. */
export function takeRows(first: usize, stop: usize, trusted: usize): usize {
  let start = first;
  let row = SEPARATORS - 4;
  let line = LINE_ENDS;
  handedOver = false;
  for (; line < lineEndsEnd && start < stop; line += 4) {
    const lineEnd = load<usize>(line);
    if (lineEnd >= trusted) break;
    let last = row + width;
    if (last >= separatorsEnd || load<usize>(last) !== lineEnd) last = lastSlotOfRagged(row, lineEnd);
    store<u32>(row, start - 1);
    if (last === 0 || !inline.always(takeRow(row))) {
      handedOver = true;
      break;
    }
    row = last;
    start = nextLine(lineEnd);
  }
  rowsTaken += (line - LINE_ENDS) >> 2;
  return start;
}
