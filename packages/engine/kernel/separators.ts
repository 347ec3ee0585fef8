// The first pass over a stretch: lists its separators and line ends, 64 bytes at a time.
import { LINE_ENDS, QUOTED_LINE_ENDS, SEPARATORS } from './layout';
import { CRS, LFS } from './vectors';

const LF: u8 = 0x0a;
const CR: u8 = 0x0d;

/** Where the lists end. */
export let separatorsEnd: usize = 0;
export let lineEndsEnd: usize = 0;
export let quotedLineEndsEnd: usize = 0;
/** So many separators are listed for every block, there or not: a loop of constant length is never mispredicted. */
let usualBytes: usize = 16;

export function isCrLf(lineEnd: usize): bool {
  return load<u16>(lineEnd) === ((<u16>LF) << 8) + CR;
}

function bitsOf(a: v128, b: v128, c: v128, d: v128, byte: v128): u64 {
  const low = i8x16.bitmask(i8x16.eq(a, byte)) | (i8x16.bitmask(i8x16.eq(b, byte)) << 16);
  const high = i8x16.bitmask(i8x16.eq(c, byte)) | (i8x16.bitmask(i8x16.eq(d, byte)) << 16);
  return <u64>(<u32>low) | ((<u64>(<u32>high)) << 32);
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

/** Appends the address of each set bit, four at a time and at least `usual` bytes of them. Returns the list's end. */
function list(to: usize, block: usize, set: u64, usual: usize): usize {
  const end = to + ((<usize>popcnt(set)) << 2);
  const last = max(end, to + usual);
  let bits = set;
  let at = to;
  do {
    store<u32>(at, block + <usize>ctz(bits));
    bits &= bits - 1;
    store<u32>(at, block + <usize>ctz(bits), 4);
    bits &= bits - 1;
    store<u32>(at, block + <usize>ctz(bits), 8);
    bits &= bits - 1;
    store<u32>(at, block + <usize>ctz(bits), 12);
    bits &= bits - 1;
    at += 16;
  } while (at < last);
  return end;
}

/**
 * `start` must begin a row. Returns how far the lists hold: `end`, or the first byte that RFC 4180 does not allow
 * where it stands. A line ends at a CR, or at an LF that follows none; both bytes of a CRLF are separators.
 */
export function findSeparators(start: usize, end: usize, delimiter: u8, quote: u8): usize {
  const usual = usualBytes;
  let separators = SEPARATORS;
  let lineEnds = LINE_ENDS;
  let quotedLineEnds = QUOTED_LINE_ENDS;
  let trusted = end;
  // What the last byte of the block before was.
  let afterCr: u64 = 0;
  let afterBorder: u64 = 1;
  let afterClose: u64 = 0;
  let inQuotes: u64 = 0;

  for (let block = start; block < trusted; block += 64) {
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    const crs = inline.always(bitsOf(a, b, c, d, v128.load(CRS)));
    const lfs = inline.always(bitsOf(a, b, c, d, v128.load(LFS)));
    const quotes = inline.always(bitsOf(a, b, c, d, i8x16.splat(quote)));
    let found = inline.always(bitsOf(a, b, c, d, i8x16.splat(delimiter))) | crs | lfs;
    let ends = crs | (lfs & ~((crs << 1) | afterCr));
    const borders = found | quotes;

    if ((quotes | inQuotes | afterClose) !== 0) {
      const quoted = inline.always(prefixXor(quotes)) ^ inQuotes;
      const closes = quotes & ~quoted;
      const strayOpens = quotes & quoted & ~((borders << 1) | afterBorder);
      const faults = strayOpens | (((closes << 1) | afterClose) & ~borders);
      if (faults !== 0) trusted = min(trusted, block + <usize>ctz(faults));
      if ((ends & quoted) !== 0) quotedLineEnds = list(quotedLineEnds, block, ends & quoted, 0);
      found &= ~quoted;
      ends &= ~quoted;
      afterClose = closes >> 63;
      inQuotes = <u64>(<i64>quoted >> 63);
    }
    afterCr = crs >> 63;
    afterBorder = borders >> 63;
    separators = inline.always(list(separators, block, found, usual));
    lineEnds = inline.always(list(lineEnds, block, ends, 0));
  }

  separatorsEnd = separators;
  lineEndsEnd = lineEnds;
  quotedLineEndsEnd = quotedLineEnds;
  if (trusted > start + 1024) usualBytes = ((separators - SEPARATORS) * 80) / (trusted - start);
  return trusted;
}
