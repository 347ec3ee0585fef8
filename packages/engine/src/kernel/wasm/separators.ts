// The first pass over a stretch: lists its separators, 64 bytes at a time. They are the delimiters, CRs and LFs that
// are not quoted.
import { QUOTED_BREAKS, SEPARATORS } from './layout';
import {
  BACKSLASH,
  BROKEN,
  backslashedClosing,
  beginLooseQuotes,
  EXCUSED,
  looseClosing,
  looseOpening,
} from './loose-quotes';
import { listPlaces } from './places';
import { CRS, DELIMITERS, LFS, QUOTES, SIXTEENS, SIXTY_FOURS } from './vectors';

/** The address that places are counted from. */
export let origin: usize = 0;
/** Where the lists end. */
export let separatorsEnd: usize = 0;
export let quotedBreaksEnd: usize = 0;
/** How many of the separators are CRs and LFs. */
export let breakCount: u32 = 0;
/** True of the stretch and the few bytes after it. */
export let isAscii = false;
/** If the last stretch had quotes, so will the next, most likely. */
let hadQuotes = false;
/** The same, for quotes that RFC 4180 does not allow but the reader has a plain rule for. */
let hadLooseQuotes = false;

/**
 * `start` must begin a row. Returns how far the list, which runs a little further, holds: `end`, or the first byte whose
 * quoting only the reader can make sense of.
 */
export function findSeparators(start: usize, end: usize): usize {
  origin = start - 1;
  quotedBreaksEnd = QUOTED_BREAKS;
  if (!hadQuotes && listIfUnquoted(start, end)) return end;
  if (!hadLooseQuotes && listAmongStrictQuotes(start, end) === end) return end;
  return listAmongLooseQuotes(start, end);
}

/** The lanes that equal those of one vector or the other. */
function either(lanes: v128, one: v128, other: v128): v128 {
  return v128.or(i8x16.eq(lanes, one), i8x16.eq(lanes, other));
}

/** Lists as if nothing were quoted, and says whether that was so. */
export function listIfUnquoted(start: usize, end: usize): bool {
  const crs = v128.load(CRS);
  const lfs = v128.load(LFS);
  const delimiters = v128.load(DELIMITERS);
  const quotes = v128.load(QUOTES);
  const sixteens = v128.load(SIXTEENS);
  let to = SEPARATORS + 2;
  let places = i16x8.splat(1);
  let breaks = i16x8.splat(0);
  let quotesSeen = i8x16.splat(0);
  let bitsSeen = i8x16.splat(0);

  let block = start;
  do {
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    quotesSeen = v128.or(quotesSeen, v128.or(either(quotes, a, b), either(quotes, c, d)));
    bitsSeen = v128.or(bitsSeen, v128.or(v128.or(a, b), v128.or(c, d)));
    const breaksA = either(a, crs, lfs);
    const breaksB = either(b, crs, lfs);
    const breaksC = either(c, crs, lfs);
    const breaksD = either(d, crs, lfs);
    const minusBreaks = i8x16.add(i8x16.add(breaksA, breaksB), i8x16.add(breaksC, breaksD));
    breaks = i16x8.sub(breaks, i16x8.extadd_pairwise_i8x16_s(minusBreaks));
    const bitsA = i8x16.bitmask(v128.or(breaksA, i8x16.eq(a, delimiters)));
    const bitsB = i8x16.bitmask(v128.or(breaksB, i8x16.eq(b, delimiters)));
    const bitsC = i8x16.bitmask(v128.or(breaksC, i8x16.eq(c, delimiters)));
    const bitsD = i8x16.bitmask(v128.or(breaksD, i8x16.eq(d, delimiters)));
    to = inline.always(listPlaces(to, bitsA, bitsB, bitsC, bitsD, places, sixteens));
    places = i16x8.add(places, v128.load(SIXTY_FOURS));
    block += 64;
  } while (block < end);

  separatorsEnd = to;
  breakCount = sumOfLanes(breaks);
  isAscii = i8x16.bitmask(bitsSeen) === 0;
  return !v128.any_true(quotesSeen);
}

function sumOfLanes(lanes: v128): u32 {
  const fours = <u64>i64x2.extract_lane(lanes, 0) + <u64>i64x2.extract_lane(lanes, 1);
  return <u32>((fours * 0x0001_0001_0001_0001) >>> 48);
}

function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return <u64>(<u32>low) | ((<u64>(<u32>high)) << 32);
}

function matches(a: v128, b: v128, c: v128, d: v128, wanted: v128): u64 {
  return inline.always(bitsOf(i8x16.eq(a, wanted), i8x16.eq(b, wanted), i8x16.eq(c, wanted), i8x16.eq(d, wanted)));
}

/** Sets every bit from an opening quote up to, but not with, its closing one. */
function prefixXor(quotes: u64): u64 {
  let bits = quotes ^ (quotes << 1);
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

export function listAmongStrictQuotes(start: usize, end: usize): usize {
  return inline.always(listAmongQuotes(start, end, false));
}

export function listAmongLooseQuotes(start: usize, end: usize): usize {
  beginLooseQuotes(start, end);
  return inline.always(listAmongQuotes(start, end, true));
}

/** It is compiled twice, as the calls that `loose` needs would slow the usual loop. */
function listAmongQuotes(start: usize, end: usize, loose: bool): usize {
  const crs = v128.load(CRS);
  const lfs = v128.load(LFS);
  const sixteens = v128.load(SIXTEENS);
  let to = SEPARATORS + 2;
  let places = i16x8.splat(1);
  let trusted = end;
  // The masks of the block before. A row begins as if after a separator.
  let lastQuoted: u64 = 0;
  let lastCloses: u64 = 0;
  let lastBorders: u64 = -1;
  let lastBackslashes: u64 = 0;
  let allQuotes: u64 = 0;
  let unquotedBreaks: u32 = 0;
  let bitsSeen = i8x16.splat(0);
  quotedBreaksEnd = QUOTED_BREAKS;
  hadLooseQuotes = false;

  for (let block = start; block < trusted; block += 64) {
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    bitsSeen = v128.or(bitsSeen, v128.or(v128.or(a, b), v128.or(c, d)));
    const breaks = inline.always(
      bitsOf(either(a, crs, lfs), either(b, crs, lfs), either(c, crs, lfs), either(d, crs, lfs)),
    );
    const marks = breaks | inline.always(matches(a, b, c, d, v128.load(DELIMITERS)));
    let quotes = inline.always(matches(a, b, c, d, v128.load(QUOTES)));
    const backslashes = loose ? inline.always(matches(a, b, c, d, i8x16.splat(<i8>BACKSLASH))) : 0;
    const backslashed = (backslashes << 1) | (lastBackslashes >>> 63);

    let quoted: u64;
    let closes: u64;
    let borders: u64;
    let excused: u64 = 0;
    for (;;) {
      quoted = inline.always(prefixXor(quotes)) ^ <u64>(<i64>lastQuoted >> 63);
      closes = quotes & ~quoted;
      borders = marks | quotes;
      const looseOpenings = quotes & quoted & ~((borders << 1) | (lastBorders >>> 63));
      const looseClosings = ((closes << 1) | (lastCloses >>> 63)) & ~borders;
      const faults = (looseOpenings | looseClosings | (closes & backslashed)) & ~excused;
      if (faults === 0) break;
      const fault = faults & -faults;
      const at = block + <usize>ctz(faults);
      let kind = BROKEN;
      if (loose && at < end) {
        kind = fault & looseOpenings ? looseOpening(at) : fault & closes ? backslashedClosing(at) : looseClosing(at);
      }
      if (kind === BROKEN) {
        trusted = min(trusted, at);
        break;
      }
      hadLooseQuotes = true;
      if (kind === EXCUSED) excused |= fault;
      else quotes ^= fault;
    }
    for (let bits = breaks & quoted; bits !== 0; bits &= bits - 1, quotedBreaksEnd += 4) {
      store<u32>(quotedBreaksEnd, block + <usize>ctz(bits));
    }
    lastQuoted = quoted;
    lastCloses = closes;
    lastBorders = borders;
    lastBackslashes = backslashes;
    allQuotes |= quotes;
    unquotedBreaks += <u32>popcnt(breaks & ~quoted);

    const low = <u32>(marks & ~quoted);
    const high = <u32>((marks & ~quoted) >>> 32);
    to = inline.always(listPlaces(to, low & 0xffff, low >>> 16, high & 0xffff, high >>> 16, places, sixteens));
    places = i16x8.add(places, v128.load(SIXTY_FOURS));
  }

  hadQuotes = allQuotes !== 0 || hadLooseQuotes;
  breakCount = unquotedBreaks;
  isAscii = i8x16.bitmask(bitsSeen) === 0;
  separatorsEnd = to;
  return trusted;
}
