// Counts what some bytes say about being UTF-8, as `countUtf8` of the csv package does, 16 bytes at a time.
import { WINDOW } from './layout';

/** Set by `countUtf8`: the bytes that belong to no well-formed character. */
export let badBytes: u32 = 0;

function countOf(lanes: v128): u32 {
  return popcnt(i8x16.bitmask(lanes));
}

/**
 * Returns the well-formed multi-byte characters between two places in the window. If the caller knows that all are
 * well formed, it need only count the bytes that begin one.
 */
export function countUtf8(start: usize, end: usize, isWellFormed: bool): u32 {
  // Zeros stand in for what follows the end, so that the last turn of the loop needs no care.
  const stop = WINDOW + end;
  const after = v128.load(stop);
  v128.store(stop, i8x16.splat(0));
  badBytes = 0;
  const good = isWellFormed ? countLeads(WINDOW + start, stop) : countSequences(WINDOW + start, stop);
  v128.store(stop, after);
  return good;
}

function countLeads(start: usize, end: usize): u32 {
  let counts = i32x4.splat(0);
  let at = start;
  for (; at + 64 <= end; at += 64) {
    const minusLeads = i8x16.add(
      i8x16.add(leadsAt(at), leadsAt(at + 16)),
      i8x16.add(leadsAt(at + 32), leadsAt(at + 48)),
    );
    counts = i32x4.sub(counts, i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_s(minusLeads)));
  }
  const halves = i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1);
  let count = <u32>(halves + (halves >>> 32));
  for (; at < end; at += 16) count += countOf(leadsAt(at));
  return count;
}

/** -1 in each lane whose two highest bits are set. */
function leadsAt(at: usize): v128 {
  const bytes = v128.load(at);
  return i8x16.lt_s(v128.and(bytes, i8x16.add(bytes, bytes)), i8x16.splat(0));
}

function countSequences(start: usize, end: usize): u32 {
  const firstLeads = i8x16.splat(<i8>0xc0);
  let good: u32 = 0;
  let bad: u32 = 0;
  for (let at = start; at < end; at += 16) {
    const leads = v128.load(at);
    bad += countOf(leads);
    // As signed bytes, those that continue a character are the lowest. In a legacy charset few follow a lead.
    const seconds = v128.load(at, 1);
    const begun = v128.and(i8x16.lt_s(seconds, firstLeads), v128.and(leads, i8x16.add(leads, leads)));
    for (let bits = i8x16.bitmask(begun); bits !== 0; bits &= bits - 1) {
      const length = sequenceLength(at + ctz(bits));
      good += <u32>(length > 0);
      bad -= length;
    }
  }
  badBytes = bad;
  return good;
}

/** For a lead byte that one continuation byte follows: the character's length, or 0 if it is not well formed. */
function sequenceLength(at: usize): u32 {
  const lead = <u32>load<u8>(at);
  const second = <u32>load<u8>(at, 1);
  if (lead < 0xe0) return lead < 0xc2 ? 0 : 2;
  // Overlong forms, surrogates and code points past U+10FFFF.
  const isBarred =
    lead === 0xe0
      ? second < 0xa0
      : lead === 0xed
        ? second > 0x9f
        : lead === 0xf0
          ? second < 0x90
          : lead === 0xf4
            ? second > 0x8f
            : lead > 0xf4;
  if (isBarred || (load<u8>(at, 2) & 0xc0) !== 0x80) return 0;
  return lead < 0xf0 ? 3 : (load<u8>(at, 3) & 0xc0) === 0x80 ? 4 : 0;
}
