// The first pass over a stretch: lists its separators, 64 bytes at a time. They are the delimiters, CRs and LFs that
// are not quoted.
import { QUOTED_BREAKS, SEPARATORS } from './layout';
import { CRS, DELIMITERS, LFS, QUOTES } from './vectors';

/** Where the lists end. */
export let separatorsEnd: usize = 0;
export let quotedBreaksEnd: usize = 0;
/** How many of the separators are CRs and LFs. */
export let breakCount: u32 = 0;
/** Whether blocks often have more than eight separators. A branch that always goes one way is never mispredicted. */
let dense = false;

function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return <u64>(<u32>low) | ((<u64>(<u32>high)) << 32);
}

function matches(bytes: v128, vector: usize): v128 {
  return i8x16.eq(bytes, v128.load(vector));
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

/** Writes the addresses of the lowest four bits, there or not, and returns the other bits. */
function listFour(to: usize, block: usize, set: u64): u64 {
  let bits = set;
  store<u32>(to, block + <usize>ctz(bits));
  bits &= bits - 1;
  store<u32>(to, block + <usize>ctz(bits), 4);
  bits &= bits - 1;
  store<u32>(to, block + <usize>ctz(bits), 8);
  bits &= bits - 1;
  store<u32>(to, block + <usize>ctz(bits), 12);
  return bits & (bits - 1);
}

/**
 * `start` must begin a row. Returns how far the list holds: `end`, or the first byte that RFC 4180 does not allow
 * where it stands. The byte at `end` is listed too, as it may finish a CRLF.
 */
export function findSeparators(start: usize, end: usize): usize {
  const listMore = dense;
  let separators = SEPARATORS;
  let breaksSeen: u32 = 0;
  let trusted = end;
  // Whether the block before ended in a closing quote (bit 0), or within quotes (the other bits).
  let quoting: u64 = 0;
  quotedBreaksEnd = QUOTED_BREAKS;
  store<u32>(SEPARATORS - 4, start - 1);

  for (let block = start; block <= trusted; block += 64) {
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    const breakA = v128.or(matches(a, CRS), matches(a, LFS));
    const breakB = v128.or(matches(b, CRS), matches(b, LFS));
    const breakC = v128.or(matches(c, CRS), matches(c, LFS));
    const breakD = v128.or(matches(d, CRS), matches(d, LFS));
    let breaks = inline.always(bitsOf(breakA, breakB, breakC, breakD));
    let found =
      breaks |
      inline.always(
        bitsOf(matches(a, DELIMITERS), matches(b, DELIMITERS), matches(c, DELIMITERS), matches(d, DELIMITERS)),
      );
    const quoteA = matches(a, QUOTES);
    const quoteB = matches(b, QUOTES);
    const quoteC = matches(c, QUOTES);
    const quoteD = matches(d, QUOTES);

    if ((quoting | i8x16.bitmask(v128.or(v128.or(quoteA, quoteB), v128.or(quoteC, quoteD)))) !== 0) {
      const quotes = inline.always(bitsOf(quoteA, quoteB, quoteC, quoteD));
      const quoted = inline.always(prefixXor(quotes)) ^ <u64>(<i64>quoting >> 63);
      const closes = quotes & ~quoted;
      const borders = found | quotes;
      const mayOpenFirst = (quoting & 1) | <u64>(load<usize>(separators - 4) === block - 1);
      const strayOpens = quotes & quoted & ~((borders << 1) | mayOpenFirst);
      const faults = strayOpens | (((closes << 1) | (quoting & 1)) & ~borders);
      if (faults !== 0) trusted = min(trusted, block + <usize>ctz(faults));
      for (let bits = breaks & quoted; bits !== 0; bits &= bits - 1, quotedBreaksEnd += 4) {
        store<u32>(quotedBreaksEnd, block + <usize>ctz(bits));
      }
      found &= ~quoted;
      breaks &= ~quoted;
      quoting = ((<u64>(<i64>quoted >> 63)) << 1) | (closes >> 63);
    }

    breaksSeen += <u32>popcnt(breaks);
    let rest = inline.always(listFour(separators + 16, block, inline.always(listFour(separators, block, found))));
    if (listMore) rest = inline.always(listFour(separators + 32, block, rest));
    for (let to = separators + (listMore ? 48 : 32); rest !== 0; to += 16)
      rest = inline.always(listFour(to, block, rest));
    separators += (<usize>popcnt(found)) << 2;
  }

  separatorsEnd = separators;
  breakCount = breaksSeen;
  if (trusted > start + 1024) dense = 16 * (separators - SEPARATORS) > 7 * (trusted - start);
  return trusted;
}
